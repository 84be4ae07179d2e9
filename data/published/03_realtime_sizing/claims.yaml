- id: deviation_without
  source: Korjani 2019, Table 3.10
  claim: A year's deviation without a battery
  inputs: calibrated
  test: near
  published: 1203
  unit: MWh
  about: input

- id: fines_without
  source: Korjani 2019, Table 3.4
  claim: A year's fines without a battery
  inputs: stand-in
  test: near
  published: 209423
  unit: €
  about: input

- id: size_grows
  source: Korjani 2019, Fig. 3.5
  claim: The best size grows as the battery gets cheaper
  inputs: stand-in
  test: holds
  published: grows

- id: best_sizes
  source: Korjani 2019, section 3.4 and Fig. 3.5
  claim: The best sizes at €600, 800 and 1,000/kWh lie in the published ranges, with either outlook
  inputs: stand-in
  test: holds
  published: 500–700, 300–500, 200–300 kWh
  headline: true
  title: The best sizes, by battery price
  tested: inside the ranges

- id: oversizing_loses
  source: Korjani 2019, section 3.5 and Table 3.1
  claim: Too large a battery "in some cases" turns profit into loss (here at €1,000/kWh with forecasts, the best size gains and the largest loses)
  inputs: stand-in
  test: holds
  published: 2.9% to −3.9%
  headline: true
  title: Oversizing turns profit into loss

- id: no_loss_middle
  source: Korjani 2019, Table 3.2
  claim: No size loses money at €800/kWh
  inputs: stand-in
  test: holds
  published: no loss

- id: profit_forecast
  source: Korjani 2019, section 3.5
  claim: The best size's profit with forecasts, from the dearest battery to the cheapest
  inputs: stand-in
  test: near
  published: [2.9, 12.64]
  unit: '%'
  headline: true
  title: The best size earns 2.9% to 12.6%

- id: profit_foresight
  source: Korjani 2019, section 3.5
  claim: The best size's profit with perfect foresight, from the dearest battery to the cheapest
  inputs: stand-in
  test: near
  published: [5.5, 16.5]
  unit: '%'
  title: The best size's profit with foresight, dearest to cheapest

- id: foresight_wins
  source: Korjani 2019, Tables 3.1–3.3
  claim: Foresight beats the forecast at every size and price
  inputs: stand-in
  test: holds
  published: always

- id: forecast_close
  source: Korjani 2019, abstract and Tables 3.1–3.3
  claim: Forecasts do nearly as well as foresight (here the batteries of Fig. 3.7 lose at most 15% more profit to forecast errors than the thesis's do)
  inputs: stand-in
  test: holds
  published: 3.5 points less
  headline: true
  title: Forecasts do nearly as well as foresight
  tested: at most 15% above the published loss

- id: losing_months
  source: Korjani 2019, Table 3.9
  claim: 300 kWh at €1,000/kWh, with forecasts, pays over the year but loses in some months
  inputs: stand-in
  test: holds
  published: 3 months lose
  title: 300 kWh at €1,000/kWh pays, but not in every month

- id: daily_cycles
  source: Korjani 2019, Fig. 3.10
  claim: Full cycles on the busiest day
  inputs: stand-in
  test: within
  published: [0, 2]

- id: energy_saved
  source: Korjani 2019, Tables 3.10–3.12
  claim: Deviation avoided with forecasts by 300, 400 and 600 kWh at €1,000, 800 and 600/kWh
  inputs: stand-in
  test: near
  published: [133, 174, 245]
  unit: MWh
  title: Deviation avoided by the three best batteries of the thesis

- id: larger_saves_more
  source: Korjani 2019, Tables 3.10–3.12
  claim: Each larger battery leaves less deviation
  inputs: stand-in
  test: holds
  published: always

- id: peaks_shaved
  source: Korjani 2019, Figs. 3.11–3.13
  claim: Hours beyond 200 kW are fewer with a battery, and fewer with the largest than the smallest
  inputs: stand-in
  test: holds
  published: fewer
  title: Hours beyond 200 kW fall, more with 700 than with 200 kWh

- id: profit_from_months
  source: Korjani 2019, Tables 3.3 and 3.4
  claim: The yearly profit of 500 kWh at €600/kWh, with foresight ("historical power"), should be the sum of its months
  inputs: printed
  test: holds
  published: €34,554.3
  title: The printed profit of 500 kWh with foresight
