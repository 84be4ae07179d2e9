# How closely two correct runs agree. docs/precision.md explains the fields.
- {within: 1%, why: Bills. A near tie can send the controller another way., results: [bills / with*]}
- within: 3%
  why: The chosen size's value, and break-even prices.
  results: [decision / value / net*|break*, sizes / break*, quotes / break*, sensitivity / cost*]
- within: 5%
  why: The chosen size's saving and life. Another price of wear trades one for the other.
  results:
    - decision / value / saving*|life*|*payback*|profit*|internal*
    - foresight|second_example|quotes / saving*
    - foresight|quotes / life*
    - quotes / payback*
    - cash_flows / after*|capacity*
- within: 10%
  why: The same for the other sizes.
  results: [sizes / saving*|life*|payback*|discounted*]
- {within: 0.003, why: Rates of return., results: [sizes|quotes / internal*]}
- within: 3% of the largest
  why: Net present values, which are differences, and the steps of a schedule.
  results:
    - net_present_value
    - sizes / net*|profit*
    - value_by_size / *
    - sensitivity|foresight|second_example|quotes / net*
    - cash_flows / saving|upkeep
    - typical_week|schedule / battery_kw|meter_kw|curtailed_kw|soc
- {within: 0.5% of the largest, why: A year's cash flow., results: [cash_flows / cash*|present*]}
