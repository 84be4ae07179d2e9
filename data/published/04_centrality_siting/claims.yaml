- id: table_none
  source: Korjani 2019, Table 4.1
  claim: Unweighted eigenvector centrality is right to one unit of its last printed digit
  inputs: same
  test: below
  published: 1e-05
  about: input

- id: table_weights
  source: Korjani 2019, Table 4.1
  claim: The three weighted columns are the eigenvector centralities with those weights (here within 1% at each bus)
  inputs: printed
  test: holds
  published: as defined in section 4.3

- id: range_without
  source: Korjani 2019, Fig. 4.7
  claim: Lowest and highest voltage without storage, from 1 pu
  inputs: stand-in
  test: near
  published: [-6, 10]
  unit: '%'
  about: input

- id: range_best
  source: Korjani 2019, Fig. 4.8
  claim: The same with the battery at the best bus
  inputs: stand-in
  test: near
  published: [-3, 2]
  unit: '%'

- id: range_central
  source: Korjani 2019, Fig. 4.8
  claim: The same with the battery at bus 2
  inputs: stand-in
  test: near
  published: [-3, 7]
  unit: '%'

- id: central_helps
  source: Korjani 2019, section 4.4
  claim: At bus 2 the battery still narrows the range of voltages, by a tenth or more
  inputs: stand-in
  test: holds
  published: by 38%

- id: reduction
  source: Korjani 2019, section 4.2
  claim: The largest cut in the voltage spread
  inputs: stand-in
  test: near
  published: 50
  unit: '%'
  headline: true
  title: The spread falls by up to 50%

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
  claim: The same on 69 buses, over all weightings
  inputs: stand-in
  test: near
  published: 0.6

- id: eigenvector_significant
  source: Korjani 2019, abstract and Fig. 4.9c, d
  claim: The median p-value of eigenvector centrality, for each feeder and weighting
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

- id: eigenvector_best
  source: Korjani 2019, section 4.5
  claim: Eigenvector centrality correlates most strongly of the four, on both feeders
  inputs: stand-in
  test: holds
  published: best of four
  headline: true
  title: Eigenvector centrality predicts best

- id: weights_alike
  source: Korjani 2019, section 4.5
  claim: 'The weighting hardly matters: on each feeder the four median correlations lie within 15% of their mean'
  inputs: stand-in
  test: holds
  published: similar
  headline: true
  title: The weighting hardly matters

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
