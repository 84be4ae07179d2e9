"""`python -m storagelab` is the `storagelab` command."""

from storagelab.cli import main

main()
