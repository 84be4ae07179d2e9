the reversals:
  expected: [0.5, 0.9, 0.6, 0.8, 0.1, 0.4, 0.3, 0.5]
the counts by depth:
  expected: [0, 0, 0.5, 1.5, 0, 0.5, 0, 1, 0.5]
  slips:
    The swings left on the stack count too.: [0, 0, 0.5, 1.5, 0, 0, 0, 0.5, 0]
    A half cycle counts 0.5.: [0, 0, 1, 2, 0, 1, 0, 2, 1]
a cycle from 40% to 90% and back:
  expected: 28.47286
  slips:
    Divide by the wear at the end of life.: 4.667385
    The mean state of charge matters too.: 24.36021
the week's cycling cost:
  expected: 143.434
the sum of the days:
  expected: 133.4702
  slips:
    You lose the last hour of each day.: 128.6934
the cheapest depth and its price:
  expected: [0.3233, 0.153]
  within: 0.005
