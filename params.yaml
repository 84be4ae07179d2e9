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
