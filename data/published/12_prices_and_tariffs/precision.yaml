# How closely two sound runs agree. docs/precision.md explains the fields.
- {within: 1%, why: Bills. A schedule is within about 1% of the best., results: [bills / with*]}
- within: 3%
  why: Savings and lives. A slightly different price of wear trades one for the other.
  results:
    - decision / value / saving*|life*|payback*|break*
    - sizes / saving*|life*|payback*|break*|discounted*
    - foresight / saving*|life*
- within: 3% of the largest
  why: Net present values, which are differences, and the steps of a schedule.
  results:
    - net_present_value
    - decision / value / net*
    - sizes / net*|profit*
    - value_by_size / *
    - sensitivity|foresight / net*
    - typical_week|schedule / battery_kw|meter_kw|curtailed_kw|soc
