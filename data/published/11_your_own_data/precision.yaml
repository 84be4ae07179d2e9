# How closely two correct runs agree. docs/precision.md explains the fields.
- within: 1%
  why: Savings and lives. Each window of the schedule is planned by a random search.
  results:
    - decision / value / saving*|life*|*payback*|break*
    - sizes / saving*|life*|payback*|break*|discounted*
- within: 2% of the largest
  why: Net present values, means over that schedule's hours, and the feeder under it.
  results:
    - profit_per_year
    - decision / value / net*|profit*
    - sizes / net*|profit*
    - profit_by_size / with forecasts|all known*
    - schedule / battery_kw|stored_kwh
    - sites / hours*|loss*|lowest*|highest*
