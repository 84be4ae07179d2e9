# How closely two sound runs agree. docs/precision.md explains the fields.
- within: 1%
  why: Money. Each window of the schedule is planned by a random search.
  results:
    - profit_per_year
    - decision / value / *€*
    - profit_by_size / with forecasts|all known*
- within: 2% of the largest
  why: Means over that schedule's hours, and the feeder under it.
  results:
    - schedule / battery_kw|stored_kwh
    - sites / hours*|worst*|losses*
