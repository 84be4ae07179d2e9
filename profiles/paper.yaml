# The papers' own counts, laid over params.yaml by `storagelab init DIR --profile paper`.
profile: paper
dispatch:
  repeats: 1000
  resitings: 100
realtime:
  search: {population: 100, generations: 100, tolerance: 0.01, patience: 30}
siting:
  shuffles: 100
  real_feeder_hours: 168
island:
  scenarios: 10
  more_scenarios: [25, 50]
  batches: 30
sardinia:
  days_per_month: 31
  horizon_days: 30
placement:
  reference_every: 1
  repeats: 5
  enumerated_buses: 16
