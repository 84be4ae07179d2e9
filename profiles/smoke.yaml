# Tiny counts for tests and the classroom, laid over params.yaml by
# `storagelab init DIR --profile smoke`. Its verdicts are no evidence.
profile: smoke
dispatch:
  days: 5
  search:
    population: 30
    generations: 30
  repeats: 3
  long_generations: 40
  resitings: 2
