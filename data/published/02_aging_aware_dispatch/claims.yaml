- id: deviation_without
  source: Korjani 2019, Table 2.2
  claim: A month's deviation without the battery
  inputs: calibrated
  test: equal
  published: 70.2
  unit: MWh
  precision: 0.1
  about: input

- id: fines_without
  source: Korjani 2019, Table 2.1
  claim: A month's fines without the battery
  inputs: calibrated
  test: equal
  published: 10500
  unit: €
  precision: 100
  about: input

- id: largest_deviation
  source: Korjani 2019, section 2.3.2
  claim: The largest deviations
  inputs: stand-in
  test: near
  published: 300
  unit: kW
  about: input

- id: limits_hold
  source: Korjani 2019, section 2.4
  claim: The feeder stays within its limits wherever the battery is
  inputs: stand-in
  test: holds
  published: at every bus and hour
  title: Voltage limits are met wherever the battery is

- id: best_bus
  source: Korjani 2019, section 2.4
  claim: The battery bus with the lowest losses
  inputs: stand-in
  test: holds
  published: bus 11
  headline: true
  title: Bus 11 gives the lowest losses
  tested: the same bus

- id: placement_saving
  source: Korjani 2019, section 2.5
  claim: Losses saved by the best battery bus against the worst
  inputs: stand-in
  test: near
  published: 10
  unit: '%'
  title: Losses saved by the best bus against the worst

- id: calendar
  source: Korjani 2019, Table 2.1
  claim: A month's calendar aging
  inputs: stand-in
  test: near
  published: 1800
  unit: €

- id: cycling
  source: Korjani 2019, Table 2.1
  claim: A month's cycling aging
  inputs: stand-in
  test: near
  published: 1700
  unit: €

- id: deviation_with
  source: Korjani 2019, Table 2.2
  claim: The deviation that the battery removes in a month
  inputs: stand-in
  test: near
  published: 20.5
  unit: MWh

- id: battery_pays
  source: Korjani 2019, section 2.5
  claim: The battery saves more in fines than it costs in aging
  inputs: stand-in
  test: holds
  published: saves €1,800
  headline: true
  title: The battery pays for its aging

- id: fine_cut
  source: Korjani 2019, section 2.4 and Table 2.1
  claim: Cut in the month's fines
  inputs: stand-in
  test: near
  published: 50
  unit: '%'

- id: saving
  source: Korjani 2019, section 2.4 and Table 2.1
  claim: Cut in the month's total cost
  inputs: stand-in
  test: near
  published: 18
  unit: '%'
  headline: true
  title: The battery cuts the total cost by 18%

- id: daily_fine_cut
  source: Korjani 2019, section 2.4
  claim: Daily cut in fines (here the 10th to 90th percentile)
  inputs: stand-in
  test: near
  published: [30, 60]
  unit: '%'
  title: Daily cut in fines, here the 10th to 90th percentile

- id: daily_saving
  source: Korjani 2019, section 2.4
  claim: Daily cut in total cost (here the 10th to 90th percentile)
  inputs: stand-in
  test: near
  published: [10, 25]
  unit: '%'
  title: Daily cut in total cost, here the 10th to 90th percentile

- id: aging_share
  source: Korjani 2019, section 2.5
  claim: Aging as a share of total cost
  inputs: stand-in
  test: within
  published: [40, 60]
  unit: '%'
  headline: true
  title: Aging is 40–60% of the cost

- id: daily_cycles
  source: Korjani 2019, section 2.4
  claim: Equivalent full cycles a day
  inputs: stand-in
  test: within
  published: [0, 2]

- id: peak_cut
  source: Korjani 2019, section 2.5
  claim: Cut in the highest peaks (here the mean over the top 2% of hours)
  inputs: stand-in
  test: within
  published: [30, 50]
  unit: '%'
  title: Cut in the highest peaks, here the top 2% of hours

- id: small_ignored
  source: Korjani 2019, section 2.5
  claim: The battery leaves small deviations alone (here it idles in most of the calmest quarter of hours, and works in most of the wildest)
  inputs: stand-in
  test: holds
  published: "yes"
  title: The battery leaves small deviations alone

- id: convergence
  source: Korjani 2019, Fig. 2.9
  claim: Convergence error under each of the four fines (here the standard deviation of the final cost)
  inputs: stand-in
  test: below
  published: 1.5
  unit: '%'
  headline: true
  title: The search converges within 1.5%

- id: convergence_cubic
  source: Korjani 2019, Fig. 2.9
  claim: Convergence error under the cubic fine
  inputs: stand-in
  test: near
  published: 0.2
  unit: '%'

- id: convergence_exponential
  source: Korjani 2019, Fig. 2.9
  claim: Convergence error under the exponential fine
  inputs: stand-in
  test: near
  published: 0.1
  unit: '%'

- id: convergence_order
  source: Korjani 2019, section 2.4
  claim: The cubic and exponential fines converge better than the other two
  inputs: stand-in
  test: holds
  published: "yes"
  title: The cubic and exponential fines converge best

- id: month_optimised
  source: Korjani 2019, section 2.5
  claim: 'The genetic algorithm optimises a whole month (here: well enough for the battery to pay)'
  inputs: stand-in
  test: holds
  published: saves 18%
  headline: true
  title: The search optimises a whole month

- id: printed_saving
  source: Korjani 2019, section 2.4
  claim: The saving in the text follows from Table 2.1, which is rounded to €100
  inputs: printed
  test: holds
  published: 18%
  title: The text's saving follows from the printed table

- id: printed_temperature
  source: Korjani 2019, equation (2.16)
  claim: The temperature stress should be that of Xu et al., in which heat speeds aging
  inputs: printed
  test: holds
  published: an exponent with Xu's sign and ratio reversed
  title: The temperature stress of equation (2.16)
