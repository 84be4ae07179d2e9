- id: five_clusters
  source: Gonçalves 2016, section 4.3
  claim: The elbow lies at five clusters for price, load and wind
  title: The elbows of price, load and wind
  inputs: stand-in
  test: near
  published: [5, 5, 5]
  about: input

- id: shares
  source: Gonçalves 2016, Tables 4 to 6
  claim: The smallest and largest share of a prototype
  title: The smallest and largest share in the three tables
  inputs: stand-in
  test: near
  published: [9.8, 29.5]
  unit: '%'
  about: input

- id: capital_cost
  source: Gonçalves 2016, section 4.5
  claim: The cost of 360 cells and a converter
  inputs: printed
  test: equal
  published: 25561.8
  unit: €
  precision: 0.01

- id: yearly_cost
  source: Gonçalves 2016, equation (6)
  claim: A unit's yearly cost
  inputs: printed
  test: equal
  published: 2986.37
  unit: €
  precision: 0.01

- id: load_points
  source: Gonçalves 2016, section 4.6
  claim: The feeder's load points
  inputs: same
  test: equal
  published: 48
  precision: 1
  about: input

- id: peak_load
  source: Gonçalves 2016, section 4.6
  claim: The feeder's peak load
  inputs: same
  test: equal
  published: 3.8
  unit: MW
  precision: 0.1
  about: input

- id: peak_reactive
  source: Gonçalves 2016, section 4.6
  claim: The feeder's peak reactive load
  inputs: same
  test: equal
  published: 2.69
  unit: Mvar
  precision: 0.01
  about: input

- id: base_losses
  source: Gonçalves 2016, section 5
  claim: The sum of loss powers with no storage, for load prototype 1
  title: The losses with no storage
  inputs: stand-in
  test: near
  published: 7670.98
  unit: kW
  about: input

- id: base_voltage
  source: Gonçalves 2016, section 5
  claim: The voltage deviation with no storage, for load prototype 1
  title: The voltage deviation with no storage
  inputs: stand-in
  test: near
  published: 0.0813
  unit: pu
  about: input

- id: gradients
  source: Gonçalves 2016, Table 7
  claim: The five gradients, from the printed benefits and costs
  title: The printed gradients follow
  inputs: printed
  test: equal
  published: [0.028, 0.019, 0.025, 0.025, 0.127]
  unit: '%'
  precision: 0.001

- id: whole_units
  source: Gonçalves 2016, Table 7
  claim: Every printed cost is a whole multiple of the printed cost of a unit
  title: The printed costs are whole units
  inputs: printed
  test: holds
  published: 10 costs

- id: best_cut
  source: Gonçalves 2016, section 5
  claim: The largest cut in the sum of loss powers in scenario 5
  title: The largest cut in losses
  inputs: stand-in
  test: near
  published: 65.03
  unit: kW

- id: benefit_a
  source: Gonçalves 2016, Table 8
  claim: A unit's lowest and highest daily benefit under scheme A
  title: A unit's daily benefit under scheme A
  inputs: stand-in
  test: near
  published: [0.57, 3.8]
  unit: €

- id: gradient_b
  source: Gonçalves 2016, Table 8
  claim: The lowest and highest gradient under scheme B
  title: The gradient under scheme B
  inputs: stand-in
  test: near
  published: [0.018, 0.126]
  unit: '%'

- id: gradient_c
  source: Gonçalves 2016, Table 8
  claim: The lowest and highest gradient under scheme C
  title: The gradient under scheme C
  inputs: stand-in
  test: near
  published: [0.012, 0.043]
  unit: '%'

- id: loss_cuts
  source: Gonçalves 2016, Table 8
  claim: The cut in losses at the least-loss placement of schemes A, B and C
  title: The cut in losses under A, B and C
  inputs: stand-in
  test: near
  published: [0.61, 0.73, 0.68]
  unit: '%'

- id: schedule_moves_sites
  source: Gonçalves 2016, abstract
  claim: The schedule changes the best locations (here most other schedules move over 15% of the units from where scheme B puts them)
  inputs: stand-in
  test: holds
  published: significantly
  headline: true
  title: The schedule changes the best locations
  tested: most schedules move over 15% of the units

- id: a_earns_most
  source: Gonçalves 2016, section 5
  claim: The scheme with the highest benefit
  inputs: stand-in
  test: holds
  published: A
  headline: true
  title: Following prices (A) earns most

- id: b_cuts_most
  source: Gonçalves 2016, section 5
  claim: The scheme with the largest cuts in losses (here on average over its scenarios)
  inputs: stand-in
  test: holds
  published: B
  headline: true
  title: Following losses (B) cuts them most

- id: c_raises_losses
  source: Gonçalves 2016, sections 5 and 6
  claim: Some placements on scheme C's fronts raise the losses
  inputs: stand-in
  test: holds
  published: by up to 1.04%
  headline: true
  title: Following wind (C) can raise losses

- id: voltage_negligible
  source: Gonçalves 2016, Table 8
  claim: The largest change of the voltage deviation on any front
  inputs: stand-in
  test: near
  published: 0.57
  unit: '%'

- id: turning_point
  source: Gonçalves 2016, Fig. 10
  claim: The yearly cost beyond which losses rise again in scenario 5
  title: The cost beyond which losses rise again
  inputs: stand-in
  test: within
  published: [70000, 100000]
  unit: €

- id: regulator
  source: Gonçalves 2016, Fig. 11
  claim: The daily benefit near the front's turning point in scenario 5, where the regulator chooses
  title: The benefit of the regulator's choice
  inputs: stand-in
  test: near
  published: 120
  unit: €

- id: peak_loss_cut
  source: Gonçalves 2016, Fig. 12
  claim: The deepest momentary cut in losses in scenario 48
  inputs: stand-in
  test: near
  published: 16
  unit: '%'

- id: voltage_redundant
  source: Gonçalves 2016, section 6
  claim: Losses and voltage deviation vary alike among the solutions, so three objectives are enough (here a median correlation over the fronts within 15% of 1)
  inputs: stand-in
  test: holds
  published: very similar
  headline: true
  title: Three objectives are enough
  tested: a median r of 0.85 or more
