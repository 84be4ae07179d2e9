# Tiny counts for tests and the classroom, laid over params.yaml by
# `storagelab init DIR --profile smoke`. It judges nothing.
profile: smoke
dispatch:
  days: 5
  search:
    population: 30
    generations: 30
  repeats: 3
  long_generations: 40
  resitings: 2
realtime:
  forecast: {refit_days: 180}
  search: {population: 8, generations: 2}
  optimised: 1
siting:
  days: 2
  shuffles: 2
  real_feeder_hours: 2
island:
  scenarios: 1
  more_scenarios: [2, 3]
  days_per_month: 3
  batches: 3
  battery_om_per_kwh: [0.003, 0.03]
  hydro_miles: [5, 25]
planning:
  sizes_kwh: [200, 800]
tariffs:
  energy_kwh: [70, 140]
  power_kw: [50]
sardinia:
  months: [1, 7]
  days_per_month: 1
  reconstruction_days: 1
  gap: 0.02
  window_gap: 0.02
  horizon_days: 1
community:
  every_nth_day: 10
placement:
  available_buses: [11, 17, 21, 27, 35, 46, 50, 59, 61, 65]
  search:
    population: 20
    generations: 4
  reference_every: 19
  enumerated_buses: 8
