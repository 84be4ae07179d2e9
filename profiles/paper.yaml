# The papers' own counts, laid over params.yaml by `storagelab init DIR --profile paper`.
profile: paper
dispatch:
  repeats: 1000
  resitings: 100
