- id: hydro_energy
  source: Sevgen 2021, Table 3.6
  claim: "Experiment 1: energy of all pumped hydro"
  inputs: stand-in
  test: near
  published: 5149
  unit: MWh

- id: hydro_power
  source: Sevgen 2021, Table 3.6
  claim: "Experiment 1: power of all pumped hydro"
  inputs: stand-in
  test: near
  published: 2958
  unit: MW

- id: hydro_energy_printed
  source: Sevgen 2021, Table 3.6
  claim: "Experiment 1 as printed: energy of all pumped hydro"
  inputs: stand-in
  test: near
  published: 5149
  unit: MWh

- id: hydro_power_printed
  source: Sevgen 2021, Table 3.6
  claim: "Experiment 1 as printed: power of all pumped hydro"
  inputs: stand-in
  test: near
  published: 2958
  unit: MW

- id: hydro_sites
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1: nodes with pumped hydro"
  inputs: stand-in
  test: near
  published: 11

- id: no_battery
  source: Sevgen 2021, section 3.6
  claim: "Experiment 1: no battery is built"
  inputs: stand-in
  test: holds
  published: none

- id: largest_hydro
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1: Codrongianos has the largest reservoir, then Cagliari"
  inputs: stand-in
  test: holds
  published: Codrongianos, Cagliari

- id: lines_first
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1: lines built, of 17"
  inputs: stand-in
  test: near
  published: 15

- id: line_size_first
  source: Sevgen 2021, Table 3.7
  claim: "Experiment 1: capacity of all lines"
  inputs: stand-in
  test: near
  published: 4814
  unit: MW

- id: no_wind_unused
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1: no wind goes unused (under half a percent), with a dump load"
  inputs: stand-in
  test: below
  published: 0.5
  unit: "%"

- id: no_wind_unused_printed
  source: Sevgen 2021, section 3.5.1
  claim: "Experiment 1 as printed: no wind goes unused (under half a percent)"
  inputs: stand-in
  test: below
  published: 0.5
  unit: "%"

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

- id: lines_second
  source: Sevgen 2021, section 3.5.2
  claim: "Experiment 2: lines built, of 17"
  inputs: stand-in
  test: near
  published: 12

- id: line_size_second
  source: Sevgen 2021, Table 3.7
  claim: "Experiment 2: capacity of all lines"
  inputs: stand-in
  test: near
  published: 926
  unit: MW

- id: wind_unused
  source: Sevgen 2021, section 3.5.2
  claim: "Experiment 2: share of the wind that goes unused, with a dump load"
  inputs: stand-in
  test: near
  published: 25
  unit: "%"

- id: wind_unused_printed
  source: Sevgen 2021, section 3.5.2
  claim: "Experiment 2 as printed: share of the wind that goes unused"
  inputs: stand-in
  test: near
  published: 25
  unit: "%"

- id: network_splits
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 2: the lines built form two separate networks"
  inputs: stand-in
  test: holds
  published: two

- id: leading_plant
  source: Sevgen 2021, sections 3.5.1 and 3.5.2
  claim: Fiumesanto generates most, in both experiments
  inputs: stand-in
  test: holds
  published: Fiumesanto

- id: never_shut_down
  source: Sevgen 2021, sections 3.5.1 and 3.5.2
  claim: No coal unit is ever shut down, in either experiment
  inputs: stand-in
  test: holds
  published: never

- id: plants_share_first
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 1: the plants' share of the supply"
  inputs: stand-in
  test: near
  published: 70.2
  unit: "%"

- id: plants_share_second
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 2: the plants' share of the supply"
  inputs: stand-in
  test: near
  published: 75.3
  unit: "%"

- id: more_with_hydro
  source: Sevgen 2021, section 3.6
  claim: Experiment 1 builds more storage energy and more line than experiment 2
  inputs: stand-in
  test: holds
  published: more

- id: line_share_first
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 1: the lines' share of the cost"
  inputs: stand-in
  test: near
  published: 47
  unit: "%"

- id: storage_share_first
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 1: the stores' share of the cost"
  inputs: stand-in
  test: near
  published: 30
  unit: "%"

- id: line_share_second
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 2: the lines' share of the cost"
  inputs: stand-in
  test: near
  published: 17
  unit: "%"

- id: storage_share_second
  source: Sevgen 2021, section 3.5.3
  claim: "Experiment 2: the stores' share of the cost"
  inputs: stand-in
  test: near
  published: 29
  unit: "%"

- id: storage_om_ratio
  source: Sevgen 2021, section 3.5.3
  claim: Storage O&M of experiment 2 over that of experiment 1
  inputs: stand-in
  test: near
  published: 5

- id: generator_costs
  source: Sevgen 2021, section 3.5.3
  claim: The plants' O&M is higher in experiment 2, by under 15%
  inputs: stand-in
  test: holds
  published: slightly higher

- id: no_store_at_plants
  source: Sevgen 2021, section 3.6
  claim: No store is built at a node that has a plant and no load
  inputs: stand-in
  test: holds
  published: none

- id: stores_follow_wind
  source: Sevgen 2021, section 3.6
  claim: In both experiments, a node's storage energy rises with its wind
  inputs: stand-in
  test: holds
  published: usually

- id: horizons_help
  source: Sevgen 2021, Table 3.8
  claim: Each of the five other horizon settings lowers the cost, by more than a window's gap
  inputs: stand-in
  test: holds
  published: all five

- id: horizon_gain
  source: Sevgen 2021, Table 3.8
  claim: The largest gain from another horizon setting
  inputs: stand-in
  test: near
  published: 4.4
  unit: "%"

- id: horizon_enough
  source: Sevgen 2021, section 3.5.4
  claim: No other horizon setting gains more than 5%
  inputs: stand-in
  test: below
  published: 5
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

- id: printed_ottana
  source: Sevgen 2021, Tables 3.2 and 3.5
  claim: Ottana's load follows from its share of the population
  inputs: printed
  test: equal
  published: 59.04
  unit: MW
  precision: 1

- id: printed_taloro
  source: Sevgen 2021, Tables 3.2 and 3.5
  claim: Taloro's load follows from its share of the population
  inputs: printed
  test: equal
  published: 0
  unit: MW
  precision: 1

- id: printed_ratios_first
  source: Sevgen 2021, section 3.5.1 and Table 3.6
  claim: "Experiment 1: lowest and highest ratio of energy to power, to within 0.01"
  inputs: printed
  test: equal
  published: [0.82, 3.22]
  unit: h
  precision: 0.02

- id: printed_ratios_second
  source: Sevgen 2021, section 3.5.2 and Table 3.6
  claim: "Experiment 2: lowest and highest ratio of energy to power, to within 0.01"
  inputs: printed
  test: equal
  published: [3.75, 9.79]
  unit: h
  precision: 0.02

- id: printed_energy_ratio
  source: Sevgen 2021, section 3.5.3 and Table 3.6
  claim: Pumped-hydro energy over battery energy
  inputs: printed
  test: equal
  published: 2.75
  precision: 0.01

- id: printed_line_ratio
  source: Sevgen 2021, section 3.5.3 and Table 3.7
  claim: Line capacity of experiment 1 over that of experiment 2
  inputs: printed
  test: equal
  published: 5
  precision: 1

- id: printed_counts
  source: Sevgen 2021, section 3.5 and Tables 3.6 and 3.7
  claim: Stores and lines built in the two experiments
  inputs: printed
  test: equal
  published: [11, 9, 15, 12]
  precision: 1

- id: printed_split
  source: Sevgen 2021, section 3.5.3 and Table 3.7
  claim: Separate networks in experiment 2
  inputs: printed
  test: equal
  published: 2
  precision: 1

- id: printed_time
  source: Sevgen 2021, section 3.5.4 and Table 3.8
  claim: The longest horizon takes almost 20 times as long
  inputs: printed
  test: within
  published: [17, 20]

- id: printed_dump
  source: Sevgen 2021, equation (3.7) and section 3.5.2
  claim: The printed balance lets wind be sent to earth, as experiment 2 reports
  inputs: printed
  test: holds
  published: sent to the earth

- id: printed_lead_time
  source: Sevgen 2021, equations (3.4) and (3.5)
  claim: A unit that is on and past its lead time must give its minimum output
  inputs: printed
  test: holds
  published: within the limits
