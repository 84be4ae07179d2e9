- id: no_battery
  source: Sevgen 2021, section 3.6 and the conclusions
  claim: "Experiment 1 builds pumped hydro, and no battery"
  inputs: stand-in
  test: holds
  published: hydro
  headline: true
  title: Only pumped hydro is built
  tested: which stores are built

- id: hydro_over_battery
  source: Sevgen 2021, section 3.5.3 and the conclusions
  claim: Experiment 1's pumped hydro holds 2.5 to 2.75 times the energy of experiment 2's batteries
  inputs: stand-in
  test: holds
  published: 5,149 against 1,870 MWh
  headline: true
  title: Hydro is about 2.5 times the batteries' size
  tested: within 15%

- id: lower_total_cost
  source: Sevgen 2021, the conclusions
  claim: The total cost, penalties included, is lower in experiment 1 by more than the solver's gap
  inputs: stand-in
  test: holds
  published: lower
  headline: true
  title: Pumped hydro lowers the total cost

- id: stores_follow_wind
  source: Sevgen 2021, section 3.6
  claim: Stores are built, and a node's storage energy correlates with its wind, by more than 0.5
  inputs: stand-in
  test: holds
  published: usually
  headline: true
  title: Stores are largest where the wind is
  tested: correlation over 0.5

- id: more_with_hydro
  source: Sevgen 2021, sections 3.5.3 and 3.6
  claim: Experiment 1 builds over 1% more line capacity than experiment 2
  inputs: stand-in
  test: holds
  published: 5 times
  headline: true
  title: Pumped hydro needs more lines than batteries

- id: wind_unused
  source: Sevgen 2021, section 3.6 and the conclusions
  claim: How much more of the wind goes unused in experiment 2 than in experiment 1 (25% against none)
  inputs: stand-in
  test: near
  published: 25
  unit: points
  headline: true
  title: Batteries waste 25% of the wind, hydro none

- id: first_sizes
  source: Sevgen 2021, Tables 3.6 and 3.7
  claim: "Experiment 1: energy and power of all pumped hydro, and capacity of all lines"
  inputs: stand-in
  test: near
  published: [5.149, 2.958, 4.814]
  unit: (GWh, GW, GW)
  title: "Experiment 1: stores' energy and power, and lines"

- id: battery_energy
  source: Sevgen 2021, Table 3.6
  claim: "Experiment 2: energy of all batteries"
  inputs: stand-in
  test: near
  published: 1870
  unit: MWh

- id: battery_power
  source: Sevgen 2021, Table 3.6
  claim: "Experiment 2: power of all batteries"
  inputs: stand-in
  test: near
  published: 331
  unit: MW

- id: line_size_second
  source: Sevgen 2021, Table 3.7
  claim: "Experiment 2: capacity of all lines"
  inputs: stand-in
  test: near
  published: 926
  unit: MW

- id: hydro_sites
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1: nodes with pumped hydro"
  inputs: stand-in
  test: near
  published: 11

- id: largest_hydro
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1: Codrongianos has the largest reservoir, then Cagliari"
  inputs: stand-in
  test: holds
  published: Codrongianos, Cagliari
  title: "Experiment 1: the two largest reservoirs"

- id: battery_sites
  source: Sevgen 2021, section 3.5.2
  claim: "Experiment 2: nodes with a battery"
  inputs: stand-in
  test: near
  published: 9

- id: largest_battery
  source: Sevgen 2021, section 3.5.2
  claim: "Experiment 2: Cagliari and Codrongianos have the two largest batteries"
  inputs: stand-in
  test: holds
  published: Cagliari, Codrongianos
  title: "Experiment 2: the two largest batteries"

- id: no_store_at_plants
  source: Sevgen 2021, section 3.6
  claim: Stores are built, but none at a node that has a plant and no load
  inputs: stand-in
  test: holds
  published: none there
  title: Stores avoid nodes with a plant and no load

- id: lines_built
  source: Sevgen 2021, sections 3.5.1 and 3.5.2
  claim: Lines built in experiments 1 and 2, of 17
  inputs: stand-in
  test: near
  published: [15, 12]
  is_range: false

- id: network_splits
  source: Sevgen 2021, section 3.5.3
  claim: The lines built form one network in experiment 1, and two in experiment 2
  inputs: stand-in
  test: holds
  published: 1, then 2
  title: Separate networks in experiments 1 and 2

- id: never_shut_down
  source: Sevgen 2021, sections 3.5.1 and 3.5.2
  claim: No coal unit is ever shut down, in either experiment
  inputs: stand-in
  test: holds
  published: never
  title: No plant is ever shut down

- id: plants_share
  source: Sevgen 2021, section 3.5.3
  claim: "Published designs: the plants' shares of the supply"
  inputs: stand-in
  test: near
  published: [70.2, 75.3]
  unit: "%"
  is_range: false

- id: plants_share_rise
  source: Sevgen 2021, section 3.5.3
  claim: The rise in the plants' share of the supply from experiment 1 to 2 (70.2% to 75.3%)
  inputs: stand-in
  test: near
  published: 5.1
  unit: points
  title: "Published designs: the rise in the plants' share"

- id: cost_shares_first
  source: Sevgen 2021, section 3.5.3
  claim: "Published design 1: shares of stores, lines and plants"
  inputs: calibrated
  test: near
  published: [30, 47, 23]
  unit: "%"

- id: cost_shares_second
  source: Sevgen 2021, section 3.5.3
  claim: "Published design 2: shares of stores, lines and plants"
  inputs: calibrated
  test: near
  published: [29, 17, 52]
  unit: "%"

- id: storage_om_ratio
  source: Sevgen 2021, section 3.5.3
  claim: Storage O&M of experiment 2 over that of experiment 1
  inputs: stand-in
  test: near
  published: 5
  title: "Published designs: stores' O&M, experiment 2 over 1"

- id: generator_costs
  source: Sevgen 2021, section 3.5.3
  claim: The plants' O&M is higher in experiment 2, by under 15%
  inputs: stand-in
  test: holds
  published: slightly higher
  title: "Published designs: plants' O&M, experiment 2 against 1"

- id: horizon_gain
  source: Sevgen 2021, Table 3.8
  claim: The largest gain from another horizon setting
  inputs: stand-in
  test: near
  published: 4.4
  unit: "%"

- id: printed_load
  source: Sevgen 2021, section 3.3.1 and Table 3.5
  claim: The nodes' mean loads add up to the total
  inputs: printed
  test: equal
  published: 1015
  unit: MW
  precision: 1

- id: printed_multipliers
  source: Sevgen 2021, Table 3.5
  claim: The wind multipliers are the mean outputs over 3.6 MW
  inputs: printed
  test: equal
  published: [13.89, 43.61, 13.74, 12.50]
  precision: 0.01

- id: printed_wind
  source: Sevgen 2021, Tables 3.2 and 3.5
  claim: Each wind farm's mean output is half of its rating
  inputs: printed
  test: equal
  published: [50.00, 157.00, 49.45, 45.00]
  unit: MW
  precision: 0.01

- id: printed_energy_ratio
  source: Sevgen 2021, section 3.5.3 and Table 3.6
  claim: Pumped-hydro energy over battery energy
  inputs: printed
  test: equal
  published: 2.75
  precision: 0.01
  title: The published energies' ratio, against the text

- id: printed_line_ratio
  source: Sevgen 2021, section 3.5.3 and Table 3.7
  claim: Line capacity of experiment 1 over that of experiment 2
  inputs: printed
  test: equal
  published: 5
  precision: 1
  title: The published lines' ratio, against the text

- id: printed_split
  source: Sevgen 2021, section 3.5.3 and Table 3.7
  claim: Separate networks in experiment 2
  inputs: printed
  test: equal
  published: 2
  precision: 1
  title: Networks of published design 2, against the text

- id: printed_time
  source: Sevgen 2021, section 3.5.4 and Table 3.8
  claim: The longest horizon takes almost 20 times as long
  inputs: printed
  test: holds
  published: almost 20 times
  title: The published times' ratio, against the text

- id: printed_dump
  source: Sevgen 2021, equation (3.7) and section 3.5.2
  claim: Wind that cannot be used is sent to earth
  inputs: printed
  test: holds
  published: almost 25% of it in experiment 2
