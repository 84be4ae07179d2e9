- id: pumped_hydro_share
  source: Korjani 2019, Fig. 1.1
  claim: Pumped hydro's share of installed storage
  inputs: printed
  test: equal
  published: 96
  precision: 1
  unit: '%'
  title: Pumped hydro is 96% of all storage

- id: other_shares
  source: Korjani 2019, Fig. 1.1
  claim: Shares of thermal, battery and other mechanical storage
  title: The other three shares
  inputs: printed
  test: equal
  published: [1.9, 1.1, 0.9]
  precision: 0.1
  unit: '%'

- id: sodium_sulphur_density
  source: Korjani 2019, section 1.2.3.3
  claim: Energy density of sodium-sulphur over that of lead-acid, by Tables 1.8 and 1.9
  inputs: printed
  test: equal
  published: 3
  precision: 1
  unit: times
  title: Sodium-sulphur is 3 times as dense as lead

- id: battery_totals_per_kw
  source: Sevgen 2021, Table 1.2
  claim: Project costs of three batteries, low then high, are the sums of their parts
  title: The parts add up to the totals
  inputs: printed
  test: equal
  published: [2394, 1570, 1430, 5170, 2322, 2522]
  precision: 1
  unit: $/kW

- id: battery_totals_per_kwh
  source: Sevgen 2021, Table 1.2
  claim: Project costs of three batteries, low then high, spread over 4 hours
  title: The batteries' totals for each kWh
  inputs: printed
  test: equal
  published: [599, 393, 358, 1293, 581, 631]
  precision: 1
  unit: $/kWh

- id: pumped_hydro_per_kwh
  source: Sevgen 2021, Table 1.2
  claim: Project cost of pumped hydro spread over 16 hours
  inputs: printed
  test: equal
  published: [106, 200]
  precision: 1
  unit: $/kWh
  title: Pumped hydro costs $106–200 a kWh

- id: compressed_air_per_kwh
  source: Mongird et al. 2019, as printed in Sevgen 2021, Table 1.2
  claim: Project cost of compressed air spread over 16 hours
  title: Compressed air's cost for each kWh
  inputs: printed
  test: equal
  published: [94, 229]
  precision: 1
  unit: $/kWh

- id: bulk_capital_unit
  source: Mongird et al. 2019, as printed in Sevgen 2021, Table 1.2
  claim: Capital costs of pumped hydro and compressed air fit within their project costs per kWh
  title: The unit of the bulk stores' capital cost
  inputs: printed
  test: holds
  published: the row is in $/kWh

- id: li_ion_annual_costs
  source: Sevgen 2021, Table 2.1
  claim: Annual Li-ion costs are those of Table 1.2 over one ratio (20)
  title: Li-ion's annual costs
  inputs: printed
  test: equal
  published: [78.5, 97.3, 116.1, 38.7, 11.61, 19.65, 24.35, 29.05, 9.68, 2.905]
  precision: 0.01
  unit: $ a year per kW, then per kWh

- id: pumped_hydro_annual_costs
  source: Sevgen 2021, Table 2.1
  claim: Annual pumped-hydro costs are those of Table 1.2 over one ratio (50)
  title: Pumped hydro's annual costs
  inputs: printed
  test: equal
  published: [34, 49, 64, 2.12, 3.06, 4]
  precision: 0.01
  unit: $ a year per kW, then per kWh

- id: plant_totals
  source: Costa 2015, Tables B-25 to B-31
  claim: Each plant cost is the sum of its six parts, to half a dollar for each number
  title: The parts add up to the plant cost
  inputs: printed
  test: holds
  published: total plant costs

- id: plant_costs_per_kw
  source: Costa 2015, Tables B-25 to B-31
  claim: Each cost per kW is the plant cost over the power, to the printed dollar
  title: The costs for each kW
  inputs: printed
  test: holds
  published: costs per kW
