- id: energy_lowers_cost
  source: Sevgen 2021, Fig. 2.10 and chapter 5
  claim: At each load, total cost falls with storage energy
  inputs: stand-in
  test: holds
  published: in most cases
  headline: true
  title: More storage goes with a lower cost

- id: hydro_built
  source: Sevgen 2021, sections 2.7.1 and 2.8
  claim: Instances that build pumped hydro
  inputs: stand-in
  test: near
  published: 590
  unit: of 675
  headline: true
  title: Pumped hydro dominates
  tested: the count, within 15%

- id: site_negligible
  source: Sevgen 2021, Fig. 2.13 and chapter 5
  claim: Where pumped hydro is built, its site moves the mean total cost by under 5%
  inputs: stand-in
  test: holds
  published: negligible
  headline: true
  title: The pumped hydro's site hardly matters
  tested: under 5%, our bound for the thesis's word

- id: load_leaves_storage
  source: Sevgen 2021, Table 2.3 and section 2.8
  claim: Mean storage investment differs by under 5% between the loads
  inputs: stand-in
  test: holds
  published: 1% apart
  headline: true
  title: More load barely changes the storage
  tested: under 5%, our bound for the thesis's “pretty similar”

- id: diesel_share
  source: Sevgen 2021, section 2.8
  claim: Share of the demand that diesel meets, lowest and highest mean by load
  inputs: stand-in
  test: near
  published: [19, 24]
  unit: '%'
  headline: true
  title: Diesel still meets a fifth of the demand
  tested: each end of the range within 15% of the published one

- id: load_peak_hour
  source: Sevgen 2021, section 2.5
  claim: The load peaks within an hour of 10 p.m.
  inputs: stand-in
  test: holds
  published: around 10 p.m.
  about: input
  title: The hour at which the load peaks

- id: load_months
  source: Sevgen 2021, section 2.5
  claim: The months of highest and lowest load
  inputs: stand-in
  test: holds
  published: August and December
  about: input

- id: errors_normal
  source: Sevgen 2021, section 2.5
  claim: 'Load errors pass Kim''s check: skewness under 2 and kurtosis under 7'
  inputs: stand-in
  test: holds
  published: normal
  about: input
  title: Load errors pass Kim's check of normality

- id: error_skewness
  source: Sevgen 2021, section 2.5
  claim: Skewness of the load errors
  inputs: stand-in
  test: near
  published: 0.24
  about: input

- id: error_kurtosis
  source: Sevgen 2021, section 2.5
  claim: Excess kurtosis of the load errors
  inputs: stand-in
  test: near
  published: 0.11
  about: input

- id: load_follows
  source: Sevgen 2021, Fig. 2.4
  claim: Synthetic load is within 2% of the observed mean of every hour of the day
  inputs: stand-in
  test: holds
  published: almost identical
  about: input
  title: Synthetic against observed mean load, by hour

- id: july_wind
  source: Sevgen 2021, section 2.6
  claim: July's highest mean wind power by hour of the day
  inputs: stand-in
  test: near
  published: 10
  unit: MW
  about: input

- id: wind_states
  source: Sevgen 2021, section 2.6
  claim: States of 0.5 MW that cover the wind power
  inputs: stand-in
  test: near
  published: 21
  about: input

- id: wind_stationary
  source: Sevgen 2021, section 2.6
  claim: The augmented Dickey-Fuller test rejects a unit root at 5%
  inputs: stand-in
  test: holds
  published: stationary
  about: input
  title: The Dickey-Fuller test on the wind

- id: windy_months
  source: Sevgen 2021, section 2.7
  claim: Months in which wind exceeds load
  inputs: stand-in
  test: near
  published: 2
  about: input

- id: chain_forgets
  source: Sevgen 2021, section 2.6
  claim: Synthetic wind has less autocorrelation, on average over 50 lags
  inputs: stand-in
  test: holds
  published: weaker
  about: input
  title: Autocorrelation of synthetic against observed wind

- id: monthly_chains
  source: Sevgen 2021, section 2.6
  claim: Twelve chains match monthly means and autocorrelation better than one of either order
  inputs: stand-in
  test: holds
  published: much better
  about: input
  title: Twelve monthly chains fit better than one

- id: first_order
  source: Sevgen 2021, section 2.6
  claim: With twelve chains, first order matches the autocorrelation better than second
  inputs: stand-in
  test: holds
  published: more accurate
  about: input
  title: First-order chains fit better than second-order

- id: battery_built
  source: Sevgen 2021, section 2.7.1
  claim: Instances of 675 that build a battery
  inputs: stand-in
  test: near
  published: 140

- id: both_built
  source: Sevgen 2021, section 2.7.1
  claim: Instances of 675 that build both
  inputs: stand-in
  test: near
  published: 55

- id: always_storage
  source: Sevgen 2021, section 2.7.1
  claim: Every instance builds a store
  inputs: stand-in
  test: holds
  published: all 675
  title: Instances that build a store

- id: battery_when_cheapest
  source: Sevgen 2021, section 2.7.1
  claim: Over three quarters of the batteries are built at the lowest battery price
  inputs: stand-in
  test: holds
  published: the vast majority
  title: Batteries built at the lowest battery price

- id: both_when_cheapest
  source: Sevgen 2021, section 2.7.1
  claim: Both stores are built wherever both prices are lowest
  inputs: stand-in
  test: holds
  published: both

- id: diesel_drives_cost
  source: Sevgen 2021, Fig. 2.11
  claim: At each load, total cost is linear in diesel cost, with a correlation above 0.9
  inputs: stand-in
  test: holds
  published: a strong relation
  title: Total cost against diesel cost

- id: total_costs
  source: Sevgen 2021, Table 2.3
  claim: Mean total cost at low, moderate and high load
  inputs: stand-in
  test: near
  published: [2063279, 2304796, 2567455]
  unit: $

- id: diesel_costs
  source: Sevgen 2021, Table 2.3
  claim: Mean diesel cost at low, moderate and high load
  inputs: stand-in
  test: near
  published: [1430541, 1665823, 1926250]
  unit: $

- id: diesel_cost_shares
  source: Sevgen 2021, Table 2.3
  claim: Diesel's share of the cost at low, moderate and high load
  inputs: stand-in
  test: near
  published: [0.693, 0.722, 0.75]

- id: line_costs
  source: Sevgen 2021, Table 2.3
  claim: Mean line investment at low, moderate and high load
  inputs: stand-in
  test: near
  published: [170231, 177193, 184118]
  unit: $

- id: battery_investment
  source: Sevgen 2021, Table 2.5
  claim: Mean battery investment
  inputs: stand-in
  test: near
  published: 66176
  unit: $

- id: hydro_investment
  source: Sevgen 2021, Table 2.5
  claim: Mean pumped-hydro investment
  inputs: stand-in
  test: near
  published: 380357
  unit: $

- id: battery_energy
  source: Sevgen 2021, section 2.7.1
  claim: Mean battery energy
  inputs: stand-in
  test: near
  published: 19.33
  unit: MWh

- id: battery_power
  source: Sevgen 2021, section 2.7.1
  claim: Mean battery power
  inputs: stand-in
  test: near
  published: 0.9
  unit: MW

- id: hydro_energy
  source: Sevgen 2021, section 2.7.1
  claim: Mean pumped-hydro energy
  inputs: stand-in
  test: near
  published: 82
  unit: MWh

- id: hydro_power
  source: Sevgen 2021, section 2.7.1
  claim: Mean pumped-hydro power
  inputs: stand-in
  test: near
  published: 3.125
  unit: MW

- id: site_costs
  source: Sevgen 2021, Fig. 2.13
  claim: From the first site to the last, total, diesel and line costs rise
  inputs: stand-in
  test: holds
  published: slight increases
  title: Costs as pumped hydro moves towards the town

- id: site_stores
  source: Sevgen 2021, Fig. 2.13
  claim: From the first site to the last, battery investment rises and pumped hydro's falls
  inputs: stand-in
  test: holds
  published: rises and falls
  title: 'Nearer the town: more battery, less pumped hydro'

- id: om_effect
  source: Sevgen 2021, Fig. 2.14
  claim: Cheaper battery O&M means more battery energy and less pumped hydro
  inputs: stand-in
  test: holds
  published: more and less
  title: 'Cheaper battery O&M: more battery, less pumped hydro'

- id: first_line_larger
  source: Sevgen 2021, Fig. 2.15
  claim: Line 1 is larger than line 2 in most instances
  inputs: stand-in
  test: holds
  published: most
  title: Instances in which line 1 is the larger

- id: line_follows_stores
  source: Sevgen 2021, Fig. 2.16
  claim: Line 1 shrinks with battery energy and grows with pumped-hydro energy
  inputs: stand-in
  test: holds
  published: shrinks and grows
  title: Line 1 shrinks with the battery, grows with pumped hydro

- id: alone_built
  source: Sevgen 2021, section 2.7.2
  claim: Instances of 45 that build a battery when it is the only choice
  inputs: stand-in
  test: near
  published: 36
  title: 'Battery only: instances of 45 that build one'

- id: alone_costs
  source: Sevgen 2021, Table 2.4
  claim: 'Battery only: mean total cost at low, moderate and high load'
  inputs: stand-in
  test: near
  published: [2522666, 2761333, 3010000]
  unit: $
  title: 'Battery only: total cost at low, moderate and high load'

- id: alone_energy
  source: Sevgen 2021, Fig. 2.17
  claim: 'Battery only: at each load, total and diesel cost fall with battery energy'
  inputs: stand-in
  test: holds
  published: fall
  title: 'Battery only: total and diesel cost fall with its energy'

- id: alone_line
  source: Sevgen 2021, Fig. 2.20
  claim: 'Battery only: the line grows with the load, and at each load with battery energy'
  inputs: stand-in
  test: holds
  published: grows
  title: 'Battery only: the line grows with load and battery energy'

- id: cost_range
  source: Sevgen 2021, section 2.7.3
  claim: Lowest and highest total cost with both stores
  inputs: stand-in
  test: near
  published: [1.82, 2.79]
  unit: M$

- id: alone_range
  source: Sevgen 2021, section 2.7.3
  claim: 'Battery only: lowest and highest total cost'
  inputs: stand-in
  test: near
  published: [1.83, 3.25]
  unit: M$

- id: hydro_pays
  source: Sevgen 2021, Table 2.5
  claim: Without pumped hydro, mean total and diesel costs are higher and lines smaller
  inputs: stand-in
  test: holds
  published: higher
  title: Mean cost without pumped hydro

- id: cheapest_design
  source: Sevgen 2021, section 2.8
  claim: The cheapest instance invests more in the battery than in pumped hydro
  inputs: stand-in
  test: holds
  published: mostly battery
  title: The cheapest instance invests most in the battery

- id: first_row_cost
  source: Sevgen 2021, Table 2.6
  claim: 'First row, read as high load and cheapest pumped hydro at mile 15: total cost'
  inputs: stand-in
  test: near
  published: 2.44
  unit: M$
  title: Total cost in the first row of Table 2.6

- id: first_row_energy
  source: Sevgen 2021, Table 2.6
  claim: 'First row: pumped-hydro energy'
  inputs: stand-in
  test: near
  published: 124.985
  unit: MWh
  title: Pumped-hydro energy in the first row of Table 2.6

- id: first_row_power
  source: Sevgen 2021, Table 2.6
  claim: 'First row: pumped-hydro power'
  inputs: stand-in
  test: near
  published: 4.29682
  unit: MW
  title: Pumped-hydro power in the first row of Table 2.6

- id: same_decisions
  source: Sevgen 2021, section 2.7.4
  claim: More scenarios change no decision to build in 15 instances
  inputs: stand-in
  test: holds
  published: no change
  title: Decisions to build, with more scenarios

- id: similar_costs
  source: Sevgen 2021, section 2.7.4
  claim: More scenarios change no total cost by more than 2%
  inputs: stand-in
  test: holds
  published: tiny differences
  title: Total costs, with more scenarios

- id: more_costs_more
  source: Sevgen 2021, section 2.7.4
  claim: More scenarios give a higher mean cost and less storage energy
  inputs: stand-in
  test: holds
  published: higher and less
  title: More scenarios give a higher cost and less storage

- id: stored_share
  source: Sevgen 2021, section 2.8
  claim: Share of the demand that comes from storage, lowest and highest mean by load
  inputs: stand-in
  test: within
  published: [12, 16]
  unit: '%'
  title: Share of the demand met from storage

- id: direct_share
  source: Sevgen 2021, section 2.8
  claim: Share of the demand that wind meets directly, lowest and highest mean by load
  inputs: stand-in
  test: near
  published: [61, 65]
  unit: '%'
  title: Share of the demand met directly by wind

- id: printed_om
  source: Sevgen 2021, Table 2.2 and section 2.7.1
  claim: The battery O&M prices that the text discusses should be those of the table
  inputs: printed
  test: equal
  published: [3, 10, 30]
  unit: $/MWh
  precision: 1
  title: The table's battery O&M prices against the text's

- id: printed_shares
  source: Sevgen 2021, Table 2.4
  claim: Diesel's shares of the cost should follow from the table's costs
  inputs: printed
  test: equal
  published: [0.868, 0.858, 0.848]
  precision: 0.001
  title: Diesel's printed shares against the printed costs

- id: variable_om_unit
  source: Sevgen 2021, Tables 1.2 and 2.2
  claim: The current O&M prices of Li-ion and pumped hydro should be those of the thesis's survey
  inputs: printed
  test: equal
  published: [0.03, 0.00025]
  is_range: false
  unit: $/kWh
  precision: 0.00001
  title: Current O&M prices against those of Table 1.2
