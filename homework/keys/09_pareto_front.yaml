the losses with no unit:
  expected: 25.347
  slips:
    Add the night hour.: 20.2776
    A line carries all the loads beyond it.: 0.46794
a unit at bus 1, and one at bus 12:
  expected: [25.2362, 24.6767]
  slips:
    Bus 1 is next to the substation.: [24.6767, 25.2362]
the front of six points:
  expected: [1, 1, 0, 0, 1, 0]
  slips:
    A tie in one objective does not save a point.: [1, 1, 1, 0, 1, 1]
    A point does not dominate itself.: [0, 0, 0, 0, 0, 0]
the front:
  expected:
    - [0, 25.34696]
    - [1, 24.67672]
    - [2, 24.19904]
    - [3, 23.88159]
    - [4, 23.69202]
    - [5, 23.59798]
    - [6, 23.56668]
    - [7, 23.56434]
  within: 0.00001
the six points' hypervolume:
  expected: 19
  slips:
    "The rectangles overlap: count each area once.": 29
the front's hypervolume:
  expected: 11.4747
pymoo's score of a full feeder:
  expected: [12, 24.7305]
the share after 40 generations:
  expected: 1
  within: 0.01
