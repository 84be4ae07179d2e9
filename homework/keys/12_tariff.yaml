the bill with no battery:
  expected: 90
  slips:
    A step lasts four hours, so a kW is four kWh.: 33.75
    Either the demand charge is missing, or export earns the buying price.: 75
    The demand charge is on kW, and does not grow with the step.: 135
the bill with 40 kWh:
  expected: 73.3222
  slips:
    The battery loses a tenth on the way in, and again on the way out.: 71
    The battery loses a tenth on the way out, too.: 71.2222
    The battery loses a tenth on the way in, too.: 73.1
    A step lasts four hours in the store's balance, too.: 50.2318
    Multiply the energy's cost by the length of a step.: 26.2056
the worth from the duals:
  expected: 0.41694
the worth from two solves:
  expected: 0.41694
the cost of a kWh for a day:
  expected: 0.15603
  slips:
    That leaves out the interest.: 0.10959
the best size:
  expected: 90
