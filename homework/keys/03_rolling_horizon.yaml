the cost of a schedule:
  expected: 85.7
  slips:
    Add the wear.: 80.2
    A surplus is fined too.: 79.3
the best schedule:
  expected: [0, -80, 90, -100, 70, -70]
the worth of a kWh:
  expected: [0.11, 0.13]
one hour ahead:
  expected: [-60, -30, 50, -50, 40, -40]
the cost by horizon:
  expected: [52.5, 31.9, 31.9, 31.3]
the cost on a timid forecast:
  expected: 55.6
  slips:
    Settle on what happened, and not on the forecast.: 11
