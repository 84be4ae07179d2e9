# The README's two commands on each system. Untried: this file has only been checked by actionlint.
name: Systems
on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:
permissions:
  contents: read
concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true
jobs:
  two-commands:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, make: make }
          - { os: macos-latest, make: make }
          - { os: windows-latest, make: python scripts/make.py }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 180
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: ${{ matrix.make }}
      - run: ${{ matrix.make }} test
