the promise:
  expected: [[2, 2, -4, -4, 6, 6], [3, 3, -1, -1, 7, 7]]
  slips:
    Each day has its own promise.:
      - [2.5, 2.5, -2.5, -2.5, 6.5, 6.5]
      - [2.5, 2.5, -2.5, -2.5, 6.5, 6.5]
    Cut each day into three parts, and not into parts of three.:
      - [0.6666667, 0.6666667, 0.6666667, 2, 2, 2]
      - [2, 2, 2, 4, 4, 4]
the swing and the power:
  expected: [35.46607, 18.46671]
  slips:
    A kWh in a quarter-hour is 4 kW.: [35.46607, 4.616677]
    The lowest point counts too.: [13.65623, 18.46671]
the capacities:
  expected: [159.4289, 44.33259, 76.07829, 11.89092]
  slips:
    The floor is a share of the capacity, and not of the swing.:
      [153.0518, 42.55929, 73.03515, 11.41528]
the level:
  expected: -3.433862
  slips:
    Each way has the square root of the round trip.: -3.309892
the energy lost:
  expected: [117, 117]
  within: 0.01
the break-even price:
  expected: 188.8706
  slips:
    Discount the years.: 244.5972
    The first benefit comes after a year.: 198.3145
