# The laptop profile. docs/parameters.md explains profiles; profiles/ holds the other two.
profile: laptop  # the name printed on figures
seed: 1          # of every random draw
workers: 0       # processes for a sweep, 0 for one a core; results do not depend on it
scheduler: null  # or a Dask scheduler's address, to send sweeps to a cluster (docs/long-runs.md)

technologies:  # 01
  discount_rate: 0.07
  charging_price_per_kwh: 0.05  # what a store pays for the energy that it takes in
  draws: 4000                   # from the published ranges, for each technology's chance of being cheapest

plant:  # the virtual power plant, before it is scaled to the thesis's deviation
  feeder: case69     # case33, or your own in data/own/ (docs/own-data.md)
  load: null         # or your own series of the feeder's whole load
  homes_per_bus: 20  # household profiles summed at each bus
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
  repeats: 40             # runs of one day for each fine; the thesis has 1,000
  long_generations: 1000  # for the runs that show what more search buys
  resitings: 20           # shuffles of loads and generators, to see how the best battery bus moves
  tight_feeder:  # the day on which the network's limits bind
    batteries: 2  # equal parts of the battery above, at the farthest ends; the generator is at the next
    generator: {min_kw: 30, max_kw: 120, ramp_up_kw: 50, ramp_down_kw: 50, cost_per_kwh: 0.2, switch_cost: 3}
    headroom: 0.1       # limits lie this share beyond the day's extremes with no unit running
    min_rating_kva: 40  # but no branch is rated lower

community:  # 08
  home_kwh_per_year: 3500  # of each stand-in household
  pv:  # one system, by the thesis's formula
    area_m2: 20
    efficiency: 0.17   # panels 20% times balance of system 85%
    tilt_factor: 1.13  # from horizontal irradiation to the panel's
  margin: 1.2                  # capacity over swing
  round_trip_efficiency: 0.85  # for the run with real losses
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
  reference_every: 4    # every n-th scenario also gets an independent reference front
  repeats: 1            # searches of each such scenario
  enumerated_buses: 14  # of the small mask on which every placement is scored
  own:  # your files in data/own/, or null for the stand-in; each series covers 30 days or more
    feeder: null  # with its peak loads
    price: null   # day-ahead
    load: null    # at the substation; only its shape counts
    wind: null    # likewise
