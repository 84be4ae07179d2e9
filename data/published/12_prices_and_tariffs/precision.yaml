# How closely two correct runs agree. docs/precision.md explains the fields.
- {within: 1%, why: Bills. A schedule is within about 1% of the best., results: [bills / with*]}
- within: 3%
  why: The chosen size's value, and break-even prices.
  results: [decision / value / net*|break*, sizes / break*, sensitivity / cost*]
- within: 5%
  why: The chosen size's saving and life. Another price of wear trades one for the other.
  results: [decision / value / saving*|life*|*payback*|profit*, foresight / saving*|life*]
- within: 10%
  why: The same for the other sizes.
  results: [sizes / saving*|life*|payback*|discounted*]
- within: 3% of the largest
  why: Net present values, which are differences, and the steps of a schedule.
  results:
    - net_present_value
    - sizes / net*|profit*
    - value_by_size / *
    - sensitivity|foresight / net*
    - typical_week|schedule / battery_kw|meter_kw|curtailed_kw|soc
