the repaired schedule:
  expected: [100, 20, -100, -100, -40, 10]
  slips:
    Keep the charge between 10% and 90%.: [100, 50, -100, -100, -100, 10]
    Keep to the rated power too.: [120, 0, -100, -140, 0, 10]
the cost of a given schedule:
  expected: 111.5946
  slips:
    Add the aging.: 54.6
    Calendar aging counts too.: 87.32972
the fitness of always charging:
  expected: 200.9815
the cost after 60 generations:
  expected: 106.9858
  within: 0.02
the simple bound:
  expected: 12.4
  slips:
    The battery has only 100 kW.: 0
the gap:
  expected: 0.2
  slips:
    Take it as a share of the cost.: 0.25
