- id: always_cheaper
  source: Sevgen 2021, Figs. 4.8 and 4.9, and section 4.5
  claim: Solar has the lower total and diesel cost in every instance
  inputs: stand-in
  test: holds
  published: 90 of 90
  headline: true
  title: Sun is cheaper and burns less diesel
  tested: direction, in every instance

- id: solar_saving
  source: Sevgen 2021, section 4.4.1
  claim: Solar's saving in mean total cost
  inputs: stand-in
  test: near
  published: 18
  unit: '%'
  headline: true
  title: Sun costs 18% less than wind

- id: solar_needs_power
  source: Sevgen 2021, Fig. 4.6 and section 4.5
  claim: Solar needs more storage power than wind in most instances
  inputs: stand-in
  test: holds
  published: more
  headline: true
  title: Sun needs more storage power
  tested: direction, in most instances

- id: wind_more_energy
  source: Sevgen 2021, Fig. 4.5 and section 4.5
  claim: Wind needs more storage energy than solar in most instances
  inputs: stand-in
  test: holds
  published: generally
  headline: true
  title: Wind needs more storage energy
  tested: direction, in most instances

- id: site_matters_more
  source: Sevgen 2021, chapter 5
  claim: The pumped hydro's site moves the mean total cost by a larger share with solar
  inputs: stand-in
  test: holds
  published: more than with wind
  headline: true
  title: With sun, the store's site matters more

- id: noon_peak
  source: Sevgen 2021, Fig. 4.1
  claim: Solar power over the unreduced load at the sun's peak
  inputs: stand-in
  test: near
  published: 2
  about: input

- id: battery_built
  source: Sevgen 2021, section 4.3
  claim: Solar instances of 90 that build a battery
  inputs: stand-in
  test: near
  published: 26

- id: hydro_built
  source: Sevgen 2021, section 4.3
  claim: Solar instances of 90 that build pumped hydro
  inputs: stand-in
  test: near
  published: 78

- id: both_built
  source: Sevgen 2021, section 4.3
  claim: Solar instances of 90 that build both
  inputs: stand-in
  test: near
  published: 14

- id: battery_when_cheapest
  source: Sevgen 2021, section 4.3
  claim: Most batteries are built at the lowest battery price
  inputs: stand-in
  test: holds
  published: the majority
  title: Batteries built at the lowest battery price

- id: dearest_instance
  source: Sevgen 2021, section 4.3
  claim: The dearest instance builds only the dearest pumped hydro, near the load
  inputs: stand-in
  test: holds
  published: pumped hydro only
  title: What the dearest solar instance builds

- id: cheapest_instance
  source: Sevgen 2021, section 4.3
  claim: The cheapest instance builds only the cheapest battery, at the lowest O&M price
  inputs: stand-in
  test: holds
  published: battery only
  title: What the cheapest solar instance builds

- id: diesel_unrelated
  source: Sevgen 2021, Fig. 4.2
  claim: Total and diesel cost have a correlation within ±0.5 (our bound)
  inputs: stand-in
  test: holds
  published: no significant relationship
  title: Total cost against diesel cost, with sun

- id: energy_unrelated
  source: Sevgen 2021, Fig. 4.3
  claim: Storage energy and total cost have a correlation within ±0.5 (our bound)
  inputs: stand-in
  test: holds
  published: no direct effect
  title: Total cost against storage energy, with sun

- id: solar_total
  source: Sevgen 2021, Table 4.1
  claim: Mean total cost with solar
  inputs: stand-in
  test: near
  published: 1620241
  unit: $

- id: solar_diesel
  source: Sevgen 2021, Table 4.1
  claim: Mean diesel cost with solar
  inputs: stand-in
  test: near
  published: 903254
  unit: $

- id: solar_diesel_share
  source: Sevgen 2021, Table 4.1
  claim: Diesel's share of the cost with solar
  inputs: stand-in
  test: near
  published: 0.56

- id: solar_battery
  source: Sevgen 2021, Table 4.1
  claim: Mean battery investment with solar
  inputs: stand-in
  test: near
  published: 49711
  unit: $

- id: solar_hydro
  source: Sevgen 2021, Table 4.1
  claim: Mean pumped-hydro investment with solar
  inputs: stand-in
  test: near
  published: 398808
  unit: $

- id: solar_lines
  source: Sevgen 2021, Table 4.1
  claim: Mean line investment with solar
  inputs: stand-in
  test: near
  published: 227323
  unit: $

- id: site_costs
  source: Sevgen 2021, section 4.3
  claim: Total, diesel and line costs are higher with pumped hydro near the load
  inputs: stand-in
  test: holds
  published: higher
  title: Costs with pumped hydro near the load, with sun

- id: stores_and_costs
  source: Sevgen 2021, Fig. 4.4
  claim: Total and diesel cost fall with battery energy and rise with pumped-hydro energy
  inputs: stand-in
  test: holds
  published: fall and rise
  title: Costs fall with battery energy, rise with pumped hydro's

- id: hydro_alone
  source: Sevgen 2021, Fig. 4.4
  claim: Where only pumped hydro is built, diesel cost falls with its energy
  inputs: stand-in
  test: holds
  published: falls
  title: Diesel against energy, where only pumped hydro is built

- id: solar_more_power
  source: Sevgen 2021, Fig. 4.6
  claim: Mean storage power, solar over wind
  inputs: stand-in
  test: near
  published: 2

- id: solar_more_line
  source: Sevgen 2021, Fig. 4.7
  claim: Solar needs more line capacity in over 80% of instances
  inputs: stand-in
  test: holds
  published: almost every instance
  title: Instances in which sun needs more line capacity

- id: diesel_saving
  source: Sevgen 2021, section 4.4.1
  claim: Solar's saving in mean diesel cost
  inputs: stand-in
  test: near
  published: 37
  unit: '%'

- id: wind_total
  source: Sevgen 2021, Table 4.2
  claim: Mean total cost with wind
  inputs: stand-in
  test: near
  published: 1982368
  unit: $

- id: wind_diesel_share
  source: Sevgen 2021, Table 4.2
  claim: Diesel's share of the cost with wind
  inputs: stand-in
  test: near
  published: 0.73

- id: wind_battery_built
  source: Sevgen 2021, section 4.4.1
  claim: Wind instances of 90 that build a battery
  inputs: stand-in
  test: near
  published: 19

- id: battery_in_both
  source: Sevgen 2021, section 4.4.1
  claim: Solar builds a battery wherever wind does, and in more instances besides
  inputs: stand-in
  test: holds
  published: all 19, and 7 more
  title: Sun builds a battery wherever wind does, and more often

- id: battery_investment
  source: Sevgen 2021, Fig. 4.10
  claim: Mean battery investment is higher with solar
  inputs: stand-in
  test: holds
  published: higher

- id: hydro_investment
  source: Sevgen 2021, Fig. 4.11
  claim: Pumped-hydro investment is higher with solar in over 80% of the instances that build it
  inputs: stand-in
  test: holds
  published: almost all
  title: Instances in which sun invests more in pumped hydro

- id: storage_investment
  source: Sevgen 2021, Fig. 4.12
  claim: Storage investment is higher with solar in most instances
  inputs: stand-in
  test: holds
  published: most
  title: Instances in which sun invests more in storage

- id: solar_more_om
  source: Sevgen 2021, section 4.4.1
  claim: Mean O&M cost is higher with solar
  inputs: stand-in
  test: holds
  published: higher

- id: line_investment
  source: Sevgen 2021, Fig. 4.13
  claim: Line investment is higher with solar in every instance
  inputs: stand-in
  test: holds
  published: all 90
  title: Instances in which sun invests more in lines

- id: printed_savings
  source: Sevgen 2021, section 4.4.1
  claim: Solar's savings in total and diesel cost follow from Table 4.2
  inputs: printed
  test: equal
  published: [18, 37]
  is_range: false
  unit: '%'
  precision: 1
  title: Sun's savings follow from the printed costs
