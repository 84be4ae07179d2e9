Q(2, 3):
  expected: 1290
  slips:
    Weigh each day by its chance.: 4350
the slope at (2, 3):
  expected: [-180, 0]
  slips:
    Weigh by the chances.: [-450, 0]
the slope at (4, 1):
  expected: [0, -405]
  slips:
    Weigh by the chances.: [0, -900]
    P limits the discharging, too.: [0, -67.5]
    P limits the charging, too.: [0, -337.5]
the intercepts:
  expected: [1650, 1589.25]
  slips:
    "The plane must pass through the trial: take g @ z off.": [1290, 1184.25]
the next trial:
  expected: [9.166667, 3.924074]
the lower bound:
  expected: 851.06
  slips:
    The bound includes the investment.: 0
the best sizes:
  expected: [6.666667, 2.222222]
their cost:
  expected: 1317.75
  slips:
    Add the investment to the diesel.: 717.75
the sizes at $130:
  expected: [2.7, 1.8]
the costs at $130:
  expected: [1569, 1569]
that the old cuts spare work:
  expected: 1
  slips:
    Start from `cuts`, and then from `single`.: 0
