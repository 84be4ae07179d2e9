# The public data that the papers name, in place of the stand-ins.
# docs/sources.md says where to download the files.
profile: sources
plant:
  source: ieso
island:
  source: el_hierro
placement:
  source: omel
