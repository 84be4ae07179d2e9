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
island:
  scenarios: 1
  more_scenarios: [2, 3]
  days_per_month: 3
  batches: 3
  battery_om_per_kwh: [0.003, 0.03]
  hydro_miles: [5, 25]
