- id: table_none
  source: Korjani 2019, Table 4.1
  claim: The unweighted column, to one unit of its last printed digit
  inputs: same
  test: holds
  published: 0.00018 to 0.11439
  about: input
  title: The unweighted column

- id: table_weights
  source: Korjani 2019, Table 4.1
  claim: The three weighted columns should be the eigenvector centralities with the weights of section 4.3
  inputs: printed
  test: holds
  published: 2.44e-13 at bus 18 with 1/R, for example
  title: The three weighted columns

- id: range_without
  source: Korjani 2019, Fig. 4.7
  claim: Lowest and highest voltage without storage, from 1 pu (here the median shuffle)
  inputs: stand-in
  test: near
  published: [-6, 10]
  unit: '%'
  about: input
  title: Voltage extremes without storage, median of the shuffles

- id: range_best
  source: Korjani 2019, Fig. 4.8
  claim: Lowest and highest voltage with the battery at the best bus, from 1 pu
  inputs: stand-in
  test: near
  published: [-3, 2]
  unit: '%'
  title: Voltage extremes, best bus, median of the shuffles

- id: range_central
  source: Korjani 2019, Fig. 4.8
  claim: Lowest and highest voltage with the battery at bus 2, from 1 pu
  inputs: stand-in
  test: near
  published: [-3, 7]
  unit: '%'
  title: Voltage extremes, bus 2, median of the shuffles

- id: central_helps
  source: Korjani 2019, section 4.4
  claim: At bus 2 the battery still narrows the range of voltages, by a tenth or more
  inputs: stand-in
  test: holds
  published: by 38%
  title: A battery at bus 2 narrows the range of voltages

- id: reduction
  source: Korjani 2019, section 4.2
  claim: The best site cuts the voltage spread by up to 50% (here the largest cut in any shuffle)
  inputs: stand-in
  test: holds
  published: up to 50%
  headline: true
  title: The voltage spread falls by up to 50%
  tested: within 15%, or better

- id: r_33
  source: Korjani 2019, Fig. 4.9a
  claim: Median correlation of the spread with log eigenvector centrality on 33 buses, for each weighting
  inputs: stand-in
  test: within
  published: [0.7, 0.8]
  headline: true
  title: Centrality correlates at 0.7–0.8

- id: r_69
  source: Korjani 2019, Fig. 4.9b
  claim: Median correlation with log eigenvector centrality on 69 buses, over all weightings
  inputs: stand-in
  test: near
  published: 0.6
  title: Correlation with eigenvector centrality on 69 buses

- id: eigenvector_significant
  source: Korjani 2019, abstract and Fig. 4.9c, d
  claim: The largest median p-value of eigenvector centrality, over feeders and weightings
  inputs: stand-in
  test: below
  published: 0.001
  headline: true
  title: The correlation is significant

- id: others_rejected
  source: Korjani 2019, Fig. 4.9c, d
  claim: The median p-value of every other measure
  inputs: stand-in
  test: above
  published: 0.001
  title: Least median p-value of the other three measures

- id: eigenvector_best
  source: Korjani 2019, section 4.5
  claim: Eigenvector centrality correlates most strongly of the four, on both feeders
  inputs: stand-in
  test: holds
  published: best of four
  headline: true
  title: Eigenvector centrality predicts best
  tested: the ranking

- id: weights_alike
  source: Korjani 2019, section 4.5
  claim: 'The weighting hardly matters: on each feeder the four median correlations lie within 15% of their mean'
  inputs: stand-in
  test: holds
  published: similar
  headline: true
  title: The weighting hardly matters
  tested: medians within 15% of their mean

- id: less_central_better
  source: Korjani 2019, section 4.4
  claim: Less central buses give a smaller spread, in every shuffle
  inputs: stand-in
  test: holds
  published: always
  headline: true
  title: Less central is better, for any loads

- id: ends_best
  source: Korjani 2019, section 4.5
  claim: In most shuffles, the best bus is at most two branches from the end of a line
  inputs: stand-in
  test: holds
  published: near or at the ends
  title: The best bus is within two branches of a line's end
