# conda env create --file environment.yml && conda activate storagelab && dvc repro
name: storagelab
channels:
  - conda-forge
dependencies:
  - python=3.11
  - glpk
  - make
  - pip
  - pip:
      - --requirement requirements.lock
      - --editable .
