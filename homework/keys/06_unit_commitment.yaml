staying on:
  expected: 17600
  slips:
    A plant that is on makes at least 80 MW.: 14400
    The line carries only 120 MW.: 13400
stopping:
  expected: 16400
  slips:
    It must start again.: 14400
the cost:
  expected: 16400
  slips:
    Is there a minimum output, and is a start paid for?: 14400
the commitment:
  expected: [0, 0, 1, 1, 1, 1]
a start of $4,000:
  expected: 17600
  slips:
    The plant is on before the first hour.: 18400
with 50 MWh:
  expected: 12800
  slips:
    The store loses on the way out, too.: 12400
the relaxed cost:
  expected: 15600
  slips:
    The variables are still whole.: 16400
the town's prices:
  expected: [0, 0, 20, 80, 80, 20]
  slips:
    These are the port's.: [0, 0, 20, 20, 20, 20]
the rents:
  expected: [120, 72]
  slips:
    Sum over the hours.: [60, 72]
the rents with a line of 200 MW:
  expected: [0, 18]
the savings:
  expected: [120, 1500]
  slips:
    Solve again; do not extrapolate.: [120, 9600]
