# The papers' own inputs and counts. docs/parameters.md explains profiles; profiles/ has them as they ship.
profile: paper   # names the reference in data/reference/
seed: 1          # of every random draw
workers: 0       # processes for a sweep, 0 for one a core; results do not depend on it
scheduler: null  # or a Dask scheduler's address, to send sweeps to a cluster (docs/pipeline.md#on-a-cluster)

technologies:  # 01
  discount_rate: 0.07
  charging_price_per_kwh: 0.05  # what a store pays for the energy that it takes in
  draws: 4000                   # from the published ranges, for each technology's chance of being cheapest

plant:  # the virtual power plant, before it is scaled to the thesis's deviation
  feeder: case69     # case33, or your own in data/own/ (docs/own-data.md)
  load: null         # or your own series of the feeder's whole load
  source: null       # or ieso: the thesis's wind and sun, downloaded (docs/sources.md)
  homes_per_bus: 20  # household profiles summed at each bus
  industrial_above_kw: 200  # a shipped feeder loses its loads above this, as in the thesis; null keeps all
  generators:        # with your own load: {bus: 7, output: {files: pv.csv, unit: kW}}
    - {bus: 61, profile: wind_1, rated_kw: 800}
    - {bus: 17, profile: wind_2, rated_kw: 400}
    - {bus: 11, profile: pv_1, rated_kw: 400}
    - {bus: 50, profile: pv_2, rated_kw: 400}

dispatch:  # 02
  first_day: 92  # counted from the start of the profiles: 1 April
  days: 30
  deviation_mwh_per_day: 2.34  # the plant is scaled to this: 70.2 MWh in 30 days (Table 2.2)
  fine_per_mwh: 150            # the average that sets each fine's beta
  exponential_scale_kw: 100    # the deviation that multiplies the exponential fine by e
  battery:
    energy_kwh: 300
    power_kw: 300
    cost_per_kwh: 1000
    charge_efficiency: 0.95
    discharge_efficiency: 0.95
    initial_soc: 0.5
  search:  # the thesis's genetic algorithm
    population: 100
    generations: 100
    crossover: 0.8
    mutation: 0.2
    tolerance: 0.01  # stop when the best cost has fallen by less than this share
    patience: 30     # over this many generations
  repeats: 1000           # runs of one day for each fine
  long_generations: 1000  # for the runs that show what more search buys
  resitings: 100          # shuffles of loads and generators, to see how the best battery bus moves
  tight_feeder:  # the day on which the network's limits bind
    batteries: 2  # equal parts of the battery above, at the farthest ends; the generator is at the next
    generator: {min_kw: 30, max_kw: 120, ramp_up_kw: 50, ramp_down_kw: 50, cost_per_kwh: 0.2, switch_cost: 3}
    headroom: 0.1       # limits lie this share beyond the day's extremes with no unit running
    min_rating_kva: 40  # but no branch is rated lower

realtime:  # 03
  hours: 8761          # of the profiles, the first week included; fewer if they end sooner
  deviation_mwh: 1203  # the plant is scaled to this (Table 3.10)
  fine_per_mwh: 150    # on the baseline's own fluctuation, which sets the quadratic fine's beta
  forecast:
    horizon: 6         # hours ahead
    order: [1, 1]      # of the ARMA model of the residuals
    refit_days: 28     # between fits to all of the past
    default_beta: 0.5  # until the first fit: the baseline's smoothing,
    default_ar: 0.8    # and an AR(1) model
  history: 18          # fixed hours in each window
  sizes_kwh: [200, 300, 400, 500, 600, 700]
  prices_per_kwh: [600, 800, 1000]  # three, each with its own tables
  kw_per_kwh: 1
  battery_bus: 11      # for the check of the feeder's limits
  search: {population: 100, generations: 100, crossover: 0.8, mutation: 0.2, tolerance: 0.01, patience: 30}
  shown:  # the batteries of Fig. 3.7; the first is also that of Figs. 3.8 to 3.10
    - {energy_kwh: 500, cost_per_kwh: 600}
    - {energy_kwh: 500, cost_per_kwh: 800}
    - {energy_kwh: 300, cost_per_kwh: 1000}
  optimised: 3  # how many of these are held against the whole year's optimum

siting:  # 04, on the plant at its nominal size
  first_day: 92
  days: 30
  shuffles: 100      # of loads and generators over the buses
  energy_kwh: 1000
  rating_kva: 1000
  fine_per_mwh: 150  # sets the active schedule, as in 02
  band_pu: 0.05      # the acceptable distance from 1 pu
  tie_pu: 0.0001     # worst deviations this close count as equal, and the third rule decides
  real_feeder_hours: 168  # on the 533-bus feeder, where every bus is tried
  levels: 101        # of reactive power, from full supply to full draw

island_series:  # 05, 06 and 07; docs/island.md shows how to name your own files
  wind: null          # a year or more of generation; null for the stand-in
  load: null
  rescale_own: false  # true scales your series to the thesis's means, as the stand-in is

island:  # 05 and 07
  source: null              # or el_hierro: the island's records, downloaded (docs/sources.md)
  scenarios: 10             # synthetic years in each instance
  more_scenarios: [25, 50]  # for Tables 2.6 and 2.7
  days_per_month: 31        # fewer shortens each synthetic year
  batches: 30               # fresh sets of scenarios, for the sampling gap
  gap: 0.001                # each cost is proved to lie within this share of the optimum
  solver: highs             # or glpk, for the programme as printed
  state_mw: 0.5             # the width of a state of the wind's Markov chains
  load_means_mw: {low: 3.4, moderate: 3.6, high: 3.8}  # your own load is "moderate" as it is
  battery_prices:  # Table 2.1
    minimum: {per_kwh_year: 19.65, per_kw_year: 78.5}
    moderate: {per_kwh_year: 24.35, per_kw_year: 97.3}
    maximum: {per_kwh_year: 29.05, per_kw_year: 116.1}
    maximum/3: {per_kwh_year: 9.68, per_kw_year: 38.7}
    maximum/10: {per_kwh_year: 2.905, per_kw_year: 11.61}
  hydro_prices:
    minimum: {per_kwh_year: 2.12, per_kw_year: 34}
    moderate: {per_kwh_year: 3.06, per_kw_year: 49}
    maximum: {per_kwh_year: 4, per_kw_year: 64}
  battery_om_per_kwh: [0.003, 0.01, 0.03]  # the text's; Table 2.2 has 0.001 for 0.01
  hydro_miles: [5, 10, 15, 20, 25]         # from the wind farm
  system:  # Table 2.2
    hydro_om_per_kwh: 0.00025
    diesel_per_kwh: 0.25
    line_per_kw_mile_year: 1
    line_miles: 30
    battery_round_trip: 0.95
    hydro_round_trip: 0.85
    battery_fixed_per_year: 0  # the thesis gives no fixed costs or limits
    hydro_fixed_per_year: 0
    battery_limits: {min_mwh: 0, max_mwh: null, min_mw: 0, max_mw: null, min_level_mwh: 0, minimums_if_built: false}
    hydro_limits: {min_mwh: 0, max_mwh: null, min_mw: 0, max_mw: null, min_level_mwh: 0, minimums_if_built: false}

sardinia:  # 06
  grid: sardinia     # or a folder of your own tables in data/own/ (docs/sardinia.md)
  synthetic: true    # one year drawn from island_series, as in the thesis; false takes its first year as it is
  months: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  days_per_month: 31 # the run of days whose wind is most like the month's; 31 takes all
  reading_days: 3    # at most, of the windiest month, for the slider and the exercises
  reconstruction_days: 31  # of each month, for the calibrated reconstruction and the published designs
  gap: 0.002         # of each sizing, with commitment relaxed
  window_gap: 0.001  # of each window of stage 2
  horizons:          # in hours, for Table 3.8; the first is that of stage 2
    - {kept: 24, planned: 48}
    - {kept: 12, planned: 48}
    - {kept: 6, planned: 48}
    - {kept: 24, planned: 72}
    - {kept: 24, planned: 240}
    - {kept: 24, planned: 480}
  horizon_days: 30   # of the run, on which Table 3.8 compares them
  solver: highs      # or glpk, for the programme as printed
  plants:  # Table 3.3, by the kinds in plants.csv
    coal: {min_share: 0.325, ramp_percent_per_minute: 2.5, start_per_mw: 100, lead_hours: 2, om_per_mwh: 20, no_load_per_mw_hour: 0}
    hydro: {min_share: 0, ramp_percent_per_minute: 15, start_per_mw: 0, lead_hours: 0, om_per_mwh: 10, no_load_per_mw_hour: 0}
  stores:  # Tables 2.1 and 2.2; a mean of the months up to smallest_mwh is not built
    battery: {per_kwh_year: 24.35, per_kw_year: 97.3, om_per_kwh: 0.03, round_trip: 0.95, max_mwh: 20000, max_mw: 5000, smallest_mwh: 1}
    hydro: {per_kwh_year: 3.06, per_kw_year: 49, om_per_kwh: 0.00025, round_trip: 0.85, max_mwh: 20000, max_mw: 5000, smallest_mwh: 100}
  max_sites: null             # the cap (3.18) on the number of stores
  cyclic: true                # in stage 1 a store ends the month as it began; false starts it empty
  line_per_kw_mile_year: 1
  smallest_line_mw: 1         # a mean up to this is "close to zero"
  unserved_per_mwh: 10000
  forced_dump_per_mwh: 10000  # where the balance has no dump load, the price of breaking it

island_solar:  # 07
  solar: null           # a year or more of generation; null for the stand-in
  hydro_miles: [5, 25]  # the sites nearest to the farm and to the load

community:  # 08
  home_kwh_per_year: 3500  # of each stand-in household
  pv:  # one system, by the thesis's formula
    area_m2: 20
    efficiency: 0.17   # panels 20% times balance of system 85%
    tilt_factor: 1.13  # from horizontal irradiation to the panel's
  margin: 1.2                  # capacity over swing
  round_trip_efficiency: 0.85  # of the 112 cases
  max_voltage_pu: 1.1          # above this is an overvoltage
  discount_rate: 0.05
  life_years: {li_ion: 10, lead_acid: 5}
  forecast_days: 7  # a day's forecast is the mean of this many days before it
  every_nth_day: 1  # 1 uses the whole year
  own:  # your files in data/own/, or null for the stand-in; each series covers 365 days or more
    feeder: null             # a home at each bus with a load
    load: null               # of all homes together
    irradiance: null         # global horizontal, in place of Aachen's
    second_irradiance: null  # in place of Rome's
    up_price: null           # of imbalance, for a shortfall
    down_price: null         # and for a surplus
    day_ahead_price: null    # to value only the spread between the two markets

placement:  # 09
  source: null            # or omel: the prices of 2008, downloaded (docs/sources.md)
  substation: mv_semiurb  # the stand-in load
  wind_farm: wind_1       # and wind
  available_buses: null   # a list of the buses that may take a unit; null for all with a load
  unit:
    charge_kw: 23.17     # for an hour
    discharge_kw: 20.85  # for an hour
    capital_cost: 25561.80
    discount_rate: 0.08
    life_years: 15
    tariff_per_mwh: 101.3  # for the energy that it sells
  search:  # NSGA-II; the ranges are the paper's Table 3
    population: 150
    generations: 100
    mutation: [0.03, 0.25]
    crossover: [0.5, 1.0]
    diversity: [0.0, 1.0]
  reference_every: 5    # every n-th scenario also gets an independent reference front
  repeats: 5            # searches of each such scenario
  enumerated_buses: 16  # of the small mask on which every placement is scored
  own:  # your files in data/own/, or null for the stand-in; each series covers 30 days or more
    feeder: null  # with its peak loads
    price: null   # day-ahead
    load: null    # at the substation; only its shape counts
    wind: null    # likewise

planning:  # 11; name your own feeder and load here (docs/own-data.md)
  feeder: null  # with none, no site is named; the example's load is shown on case33
  load:  # the power at the substation, for 21 days or more
    files: example_export.csv
    column: Bezug [kWh]
    unit: kWh
    tz: Europe/Berlin
    repair: true
  fine: {shape: quadratic, per_mwh: 150}  # on deviations from the daily promise, on average
  battery: {cost_per_kwh: 600, kw_per_kwh: 1, efficiency: 0.95}  # the efficiency is for each way
  money: {cost_per_kw: 0, fixed_cost: 0, upkeep_per_kwh_year: 5, discount_rate: 0.08}
  sizes_kwh: null        # a list, or null for sizes that suit the deviations
  candidate_buses: null  # a list, or null for up to 100 spread over the feeder
  band_pu: 0.05          # the acceptable distance from 1 pu

tariffs:  # 12; name your own meter, tariff and battery here (docs/tariffs.md). These are made up.
  load: {files: example_site.csv, column: "Load [kW]", unit: kW, tz: Europe/Berlin}  # or null
  pv: {files: example_site.csv, column: "PV [kW]", unit: kW, tz: Europe/Berlin}      # or null
  tariff:  # a price is a number, a list of periods, or a file; any argument of Tariff is a key
    buy:
      - {per_kwh: 0.16}
      - {per_kwh: 0.26, hours: [7, 21], weekdays: [mon, tue, wed, thu, fri]}
    sell: 0.06
    demand_per_kw_month: 12
    fixed_per_month: 0
    export_limit_kw: 150
    import_limit_kw: null
    urdb: null  # or a rate of OpenEI's database, in place of the prices and the demand charge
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
    price_escalation: 0  # of the tariff, a year, beyond inflation
    subsidy_share: 0     # of the price; `subsidy` is a sum
  energy_kwh: null  # a list, or null to search
  power_kw: null    # a list, or null to search
  quotes:           # suppliers' offers, installed; or null
    - {name: One cabinet, energy_kwh: 100, power_kw: 50, price: 46000}
    - {name: Two cabinets, energy_kwh: 200, power_kw: 100, price: 78000}
  feeder: null      # a feeder that carries this load, to rank its buses
