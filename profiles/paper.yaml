# The shipped values of params.yaml. A run that departs from them judges no paper (docs/claims.md).
profile: paper
seed: 1
workers: 0
scheduler: null
technologies:
  discount_rate: 0.07
  charging_price_per_kwh: 0.05
  draws: 4000
plant:
  feeder: case69
  load: null
  source: null
  homes_per_bus: 20
  industrial_above_kw: 200
  generators:
    - {bus: 61, profile: wind_1, rated_kw: 800}
    - {bus: 17, profile: wind_2, rated_kw: 400}
    - {bus: 11, profile: pv_1, rated_kw: 400}
    - {bus: 50, profile: pv_2, rated_kw: 400}
dispatch:
  first_day: 92
  days: 30
  deviation_mwh_per_day: 2.34
  fine_per_mwh: 150
  exponential_scale_kw: 100
  battery:
    energy_kwh: 300
    power_kw: 300
    cost_per_kwh: 1000
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    initial_soc: 0.5
  search:
    population: 100
    generations: 100
    crossover: 0.8
    mutation: 0.2
    tolerance: 0.01
    patience: 30
  repeats: 1000
  long_generations: 1000
  resitings: 100
  tight_feeder:
    batteries: 2
    generator: {min_kw: 30, max_kw: 120, ramp_up_kw: 50, ramp_down_kw: 50, cost_per_kwh: 0.2, switch_cost: 3}
    headroom: 0.1
    min_rating_kva: 40
realtime:
  hours: 8761
  deviation_mwh: 1203
  fine_per_mwh: 150
  forecast:
    horizon: 6
    order: [1, 1]
    refit_days: 28
    default_beta: 0.5
    default_ar: 0.8
  history: 18
  sizes_kwh: [200, 300, 400, 500, 600, 700]
  prices_per_kwh: [600, 800, 1000]
  kw_per_kwh: 1
  battery_bus: 11
  search: {population: 100, generations: 100, crossover: 0.8, mutation: 0.2, tolerance: 0.01, patience: 30}
  shown:
    - {energy_kwh: 500, cost_per_kwh: 600}
    - {energy_kwh: 500, cost_per_kwh: 800}
    - {energy_kwh: 300, cost_per_kwh: 1000}
  optimised: 3
siting:
  first_day: 92
  days: 30
  shuffles: 100
  energy_kwh: 1000
  rating_kva: 1000
  fine_per_mwh: 150
  band_pu: 0.05
  tie_pu: 0.0001
  real_feeder_hours: 168
  levels: 101
island_series:
  wind: null
  load: null
  rescale_own: false
island:
  source: null
  scenarios: 10
  more_scenarios: [25, 50]
  days_per_month: 31
  batches: 30
  gap: 0.001
  solver: highs
  state_mw: 0.5
  load_means_mw: {low: 3.4, moderate: 3.6, high: 3.8}
  battery_prices:
    minimum: {per_kwh_year: 19.65, per_kw_year: 78.5}
    moderate: {per_kwh_year: 24.35, per_kw_year: 97.3}
    maximum: {per_kwh_year: 29.05, per_kw_year: 116.1}
    maximum/3: {per_kwh_year: 9.68, per_kw_year: 38.7}
    maximum/10: {per_kwh_year: 2.905, per_kw_year: 11.61}
  hydro_prices:
    minimum: {per_kwh_year: 2.12, per_kw_year: 34}
    moderate: {per_kwh_year: 3.06, per_kw_year: 49}
    maximum: {per_kwh_year: 4, per_kw_year: 64}
  battery_om_per_kwh: [0.003, 0.01, 0.03]
  hydro_miles: [5, 10, 15, 20, 25]
  system:
    hydro_om_per_kwh: 0.00025
    diesel_per_kwh: 0.25
    line_per_kw_mile_year: 1
    line_miles: 30
    battery_round_trip: 0.95
    hydro_round_trip: 0.85
    battery_fixed_per_year: 0
    hydro_fixed_per_year: 0
    battery_limits: {min_mwh: 0, max_mwh: null, min_mw: 0, max_mw: null, min_level_mwh: 0, minimums_if_built: false}
    hydro_limits: {min_mwh: 0, max_mwh: null, min_mw: 0, max_mw: null, min_level_mwh: 0, minimums_if_built: false}
sardinia:
  grid: sardinia
  synthetic: true
  months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  days_per_month: 31
  reading_days: 3
  reconstruction_days: 31
  gap: 0.002
  window_gap: 0.001
  horizons:
    - {kept: 24, planned: 48}
    - {kept: 12, planned: 48}
    - {kept: 6, planned: 48}
    - {kept: 24, planned: 72}
    - {kept: 24, planned: 240}
    - {kept: 24, planned: 480}
  horizon_days: 30
  solver: highs
  plants:
    coal: {min_share: 0.325, ramp_percent_per_minute: 2.5, start_per_mw: 100, lead_hours: 2, om_per_mwh: 20, no_load_per_mw_hour: 0}
    hydro: {min_share: 0, ramp_percent_per_minute: 15, start_per_mw: 0, lead_hours: 0, om_per_mwh: 10, no_load_per_mw_hour: 0}
  stores:
    battery: {per_kwh_year: 24.35, per_kw_year: 97.3, om_per_kwh: 0.03, round_trip: 0.95, max_mwh: 20000, max_mw: 5000, smallest_mwh: 1}
    hydro: {per_kwh_year: 3.06, per_kw_year: 49, om_per_kwh: 0.00025, round_trip: 0.85, max_mwh: 20000, max_mw: 5000, smallest_mwh: 100}
  max_sites: null
  cyclic: true
  line_per_kw_mile_year: 1
  smallest_line_mw: 1
  unserved_per_mwh: 10000
  forced_dump_per_mwh: 10000
island_solar:
  solar: null
  hydro_miles: [5, 25]
community:
  home_kwh_per_year: 3500
  pv:
    area_m2: 20
    efficiency: 0.17
    tilt_factor: 1.13
  margin: 1.2
  round_trip_efficiency: 0.85
  max_voltage_pu: 1.1
  discount_rate: 0.05
  life_years: {li_ion: 10, lead_acid: 5}
  forecast_days: 7
  every_nth_day: 1
  own:
    feeder: null
    load: null
    irradiance: null
    second_irradiance: null
    up_price: null
    down_price: null
    day_ahead_price: null
placement:
  source: null
  substation: mv_semiurb
  wind_farm: wind_1
  available_buses: null
  unit:
    charge_kw: 23.17
    discharge_kw: 20.85
    capital_cost: 25561.80
    discount_rate: 0.08
    life_years: 15
    tariff_per_mwh: 101.3
  search:
    population: 150
    generations: 100
    mutation: [0.03, 0.25]
    crossover: [0.5, 1.0]
    diversity: [0.0, 1.0]
  reference_every: 5
  repeats: 5
  enumerated_buses: 16
  own:
    feeder: null
    price: null
    load: null
    wind: null
planning:
  feeder: null
  load:
    files: example_export.csv
    column: Bezug [kWh]
    unit: kWh
    tz: Europe/Berlin
    repair: true
  fine: {shape: quadratic, per_mwh: 150}
  battery: {cost_per_kwh: 600, kw_per_kwh: 1, efficiency: 0.95}
  money: {cost_per_kw: 0, fixed_cost: 0, upkeep_per_kwh_year: 5, discount_rate: 0.08}
  sizes_kwh: null
  candidate_buses: null
  band_pu: 0.05
tariffs:
  load: {files: example_site.csv, column: "Load [kW]", unit: kW, tz: Europe/Berlin}
  pv: {files: example_site.csv, column: "PV [kW]", unit: kW, tz: Europe/Berlin}
  tariff:
    buy:
      - {per_kwh: 0.16}
      - {per_kwh: 0.26, hours: [7, 21], weekdays: [mon, tue, wed, thu, fri]}
    sell: 0.06
    demand_per_kw_month: 12
    fixed_per_month: 0
    export_limit_kw: 150
    import_limit_kw: null
    urdb: null
  currency: €
  battery:
    cost_per_kwh: 280
    round_trip_efficiency: 0.9
    min_soc: 0.1
    max_soc: 0.9
    warranty: {years: 10, cycles: 3650, depth: 0.8, end_of_life_fade: 0.3}
  money:
    cost_per_kw: 150
    fixed_cost: 10000
    upkeep_per_kwh_year: 5
    discount_rate: 0.07
    price_escalation: 0
    subsidy_share: 0
  energy_kwh: null
  power_kw: null
  quotes:
    - {name: One cabinet, energy_kwh: 100, power_kw: 50, price: 46000}
    - {name: Two cabinets, energy_kwh: 200, power_kw: 100, price: 78000}
  feeder: null
