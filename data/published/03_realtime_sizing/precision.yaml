# How closely two correct runs agree. docs/precision.md explains the fields.
- within: 0.1%
  why: A year's cost and deviation. Each window is planned by a random search.
  results:
    - fig_3.5_* / total
    - table_3.10_*|table_3.11_*|table_3.12_* / forecast|foresight
- within: 0.5%
  why: The parts of those costs, and single months.
  results:
    - energy_saved
    - year_readings / avoided_mwh
    - fig_3.6_* / fines|*aging
    - fig_3.7_* / fines
    - table_3.?_monthly_costs / [1-9]* kWh
- within: 0.1
  why: Profits, in percentage points.
  results:
    - profit_fore*|*_percent|*_points
    - table_3.?_profit / share, *
    - year_readings / profit
- {within: 0.4, why: "The same with the lower bound, which rests on multipliers that tie.", results: [price_of_not_knowing]}
- {within: 2% of the largest, why: The same in euros., results: ["table_3.?_profit / profit, *"]}
- within: 3% of the largest
  why: A month's aging, and means over a schedule's hours.
  results:
    - fig_3.7_* / *aging
    - fig_3.3_* / battery*|forecast
    - fig_3.8_*|fig_3.9_* / with the battery
    - fig_3.10_* / fore*
    - year_readings / peaks_shaved|losing_months|most_cycles
    - fig_3.11_*|fig_3.12_*|fig_3.13_* / *kWh*
- {within: 5%, why: The busiest day's cycles., results: [daily_cycles]}
- within: 0.1%
  why: The forecast's errors. Its fitted parameters are kept to three decimals.
  results: [forecast_error / *ARMA*]
