the cost with no battery:
  expected: 1650
  slips:
    The days are not equally likely.: 1750
E and P:
  expected: [6.666667, 2.222222]
  slips:
    A store loses on the way out, too.: [6, 2]
    To deliver a MWh takes more than one from the store.: [6, 2.222222]
    The power limits hold inside the store, not at its terminals.: [6.666667, 2.469136]
    Power is measured inside the store.: [6.666667, 2]
the expected cost:
  expected: 1317.75
  slips:
    Weigh each day by its chance.: 3742.5
a gust:
  expected: 488.889
  slips:
    Limit the charging.: 422.222
a lull:
  expected: 244.444
  slips:
    Limit the discharging.: 200
a calm dawn:
  expected: 500
  slips:
    It starts empty.: 244.444
the rents at 2 and 4 MWh:
  expected: [180, 112.5]
  slips:
    A MWh in store delivers only 0.9 MWh.: [200, 125]
the prices:
  expected: [0, 202.5, 250]
  slips:
    Divide by the chance.: [0, 60.75, 50]
the value of the stochastic solution:
  expected: 66.975
  slips:
    Run the design on the three days, not on the mean day.: -392.85
the value of perfect information:
  expected: 219
