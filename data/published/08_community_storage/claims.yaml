- id: no_overvoltage
  source: Costa 2015, section 5.2.1
  claim: No case has an overvoltage
  inputs: stand-in
  test: holds
  published: in all 56 cases

- id: example_swing
  source: Costa 2015, section 5.2.2
  claim: The year's swing with 9 PV systems and 3 steps
  title: The year's swing
  inputs: stand-in
  test: near
  published: 45.09
  unit: kWh

- id: floor
  source: Costa 2015, section 5.2.2
  claim: The share of the capacity that always stays charged, if it is 1.2 times the swing
  title: The share that always stays charged
  inputs: printed
  test: equal
  published: 20
  unit: '%'
  precision: 1

- id: dutch_one_step
  source: Costa 2015, Fig. 5.9
  claim: Dutch capacity for one step, with 1 and with 18 PV systems
  title: One step, with 1 and with 18 PV systems
  inputs: stand-in
  test: near
  published: [79.73, 253.48]
  is_range: false
  unit: kWh

- id: dutch_sizes
  source: Costa 2015, Fig. 5.9
  claim: How many of the Dutch capacities lie within 15% of the thesis's
  inputs: stand-in
  test: near
  published: 56
  headline: true
  title: The 56 Dutch sizes
  tested: nearly all within 15%
  unit: sizes met

- id: more_pv
  source: Costa 2015, section 5.3
  claim: For every step count, 18 PV systems need a larger battery than 1 (shown is their ratio)
  inputs: stand-in
  test: holds
  published: 1.5 to 3.2 times
  headline: true
  title: More PV needs a larger battery

- id: more_steps
  source: Costa 2015, section 5.3
  claim: For every PV count, each doubling of the steps shrinks the battery (shown is the fall from 1 step to 16)
  inputs: stand-in
  test: holds
  published: by 84% to 92%
  headline: true
  title: More steps need a smaller one

- id: three_beat_four
  source: Costa 2015, section 5.3
  claim: With 12 or more PV systems, 3 steps need less than 4
  title: With much PV, 3 steps need less than 4
  inputs: stand-in
  test: holds
  published: 3 steps below 4

- id: cost_tables
  source: Costa 2015, Fig. 6.2
  claim: Each investment is the price of its printed class
  title: Each investment is its class's price
  inputs: printed
  test: holds
  published: 112 values

- id: li_ion_prices
  source: Costa 2015, Figs. 6.1 and 6.6
  claim: Each Li-ion class but the 300 costs the sum of its units, at the handbook's prices and one exchange rate
  title: The Li-ion prices follow from the offers
  inputs: printed
  test: holds
  published: 12 prices

- id: class_300
  source: Costa 2015, Fig. 6.6
  claim: The Li-ion price of the 300 kW class should be that of a 200 kW and a 100 kW unit
  title: The price of the class 300
  inputs: printed
  test: equal
  published: 1286392
  unit: €
  precision: 1

- id: lead_acid_prices
  source: Costa 2015, Figs. 6.1 and 6.6
  claim: The lead-acid units of 25, 50 and 200 kW cost what the offers in the appendix do, at the rate that fits every Li-ion unit
  title: The lead-acid prices follow from the offers
  inputs: printed
  test: holds
  published: 3 prices

- id: net_is_difference
  source: Costa 2015, Figs. 6.7 and 6.8
  claim: The Italian Li-ion "LCOE" is the levelised benefit less the levelised investment
  title: The Li-ion table is benefit less investment
  inputs: printed
  test: holds
  published: 56 values

- id: lead_acid_net
  source: Costa 2015, Figs. 6.6 to 6.8
  claim: The Italian lead-acid "LCOE" follows from the printed prices and the energy that the Li-ion table implies
  title: The lead-acid table follows from the others
  inputs: printed
  test: holds
  published: 56 values

- id: unprofitable
  source: Costa 2015, section 6.2
  claim: In every case, setting and technology the battery earns something, and less than it costs
  inputs: stand-in
  test: holds
  published: at best −0.41 €/kWh
  headline: true
  title: No case pays

- id: dutch_net
  source: Costa 2015, Fig. 6.3
  claim: Li-ion benefit less cost in the worst and the best Dutch case
  title: The worst and the best Dutch Li-ion case
  inputs: stand-in
  test: near
  published: [-1.949, -0.415]
  unit: €/kWh

- id: dutch_best
  source: Costa 2015, section 6.1
  claim: The Dutch case in which a Li-ion battery loses least for each kWh
  inputs: stand-in
  test: holds
  published: 9 PV, 8 steps
  headline: true
  title: The best Dutch case
  tested: the same case

- id: lead_acid_worse
  source: Costa 2015, Figs. 6.3 and 6.7
  claim: Lead-acid does worse than Li-ion in every case
  inputs: stand-in
  test: holds
  published: in all 112

- id: italian_larger
  source: Costa 2015, section 6.1
  claim: With 6 or more PV systems, Italy needs the larger battery in most cases
  title: Italy mostly needs the larger battery
  inputs: stand-in
  test: holds
  published: in general

- id: italian_one_step
  source: Costa 2015, Fig. 6.5
  claim: Italian capacity for one step, with 1 and with 18 PV systems
  title: One step, with 1 and with 18 PV systems
  inputs: stand-in
  test: near
  published: [86.65, 645.56]
  is_range: false
  unit: kWh

- id: italian_sizes
  source: Costa 2015, Fig. 6.5
  claim: How many of the Italian capacities lie within 15% of the thesis's
  title: The 56 Italian sizes
  inputs: stand-in
  test: near
  published: 56
  unit: sizes met

- id: italian_growth
  source: Costa 2015, Fig. 6.5
  claim: The swing that each PV system from the 15th to the 18th adds in Italy, for one step
  title: The swing that a PV system adds, for one step
  inputs: stand-in
  test: near
  published: 29.5
  unit: kWh

- id: italian_net
  source: Costa 2015, Fig. 6.7
  claim: Li-ion benefit less cost in the worst and the best Italian case
  title: The worst and the best Italian Li-ion case
  inputs: stand-in
  test: near
  published: [-2.549, -0.406]
  unit: €/kWh

- id: italian_best
  source: Costa 2015, section 6.1
  claim: The best Italian case
  inputs: stand-in
  test: holds
  published: 3 PV, 8 steps

- id: levelised_benefit
  source: Costa 2015, Fig. 6.8
  claim: The lowest and highest levelised benefit in Italy
  title: The levelised benefit
  inputs: stand-in
  test: near
  published: [0.0545, 0.062]
  unit: €/kWh

- id: dutch_benefit
  source: Costa 2015, Fig. 6.3
  claim: The lowest and highest levelised benefit in the Netherlands, which the two tables imply
  title: The Dutch levelised benefit, which the tables imply
  inputs: stand-in
  test: near
  published: [0.039, 0.045]
  unit: €/kWh

- id: cost_over_benefit
  source: Costa 2015, section 6.1
  claim: The least ratio of Li-ion investment to benefit in Italy
  title: The least ratio of investment to benefit
  inputs: stand-in
  test: near
  published: 8

- id: halving
  source: Costa 2015, section 6.2
  claim: Investment must fall "by at least the 50%", here the least cut that brings the best case's net cost down to the retail price of energy (here half of the best Dutch net cost, after section 6.0.2)
  inputs: stand-in
  test: near
  published: 50
  unit: '%'
  headline: true
  title: Investment must fall by about half
