# How closely two correct runs agree. docs/precision.md explains the fields.

- within: sardinia.gap
  why: The cost of each month's own design, and of the design for all months at once.
  results: [monthly_costs / lower_bound|total_cost, price_of_averaging / *cost_m / all*]
- within: 5%
  why: The joint design's stores, whose optimum is flat.
  results: [price_of_averaging / storage_* / all*]
- within: 3%
  why: The joint design's lines and investment.
  results: [price_of_averaging / line_mw|investment_m / all*]
- {within: 0.1, why: What the joint design leaves unserved in GWh., results: [price_of_averaging / unserved_gwh / all*]}
- within: 0.2
  why: The gap that is left with relaxed commitment, in percentage points.
  results: [gaps_of_stage_1 / relaxed*]
- within: sardinia.window_gap
  why: The running cost of stage 2, whose windows are solved to that gap.
  results: [table_3.8_* / stated inputs*cost*|no stores*cost*]
- within: 2% of the largest
  why: Shortfalls, their penalty and counts of hours, which equally cheap windows share out differently.
  results:
    - shortfall_and_waste / unserved*|hours*|stops*
    - table_3.8_* / *cost*
    - price_of_averaging / unserved_gwh|*cost_m / mean*
    - averaging_excess_percent
    - readings|readings_in_full / unserved*|total_cost_m|stops|starts
- within: 0.5% of the largest
  why: >-
    The months' sizes. Each is an exact optimum, with ties going to the node listed first, for an
    integer commitment that is solved to the gap.
  results:
    - first_sizes|battery_energy|battery_power
    - line_size_*
    - "*_storage_mw"
    - storage_om_ratio
    - fig_3.4_* / *_mw*
    - fig_3.7_* / storage|lines|plants
    - fig_3.8_*|table_3.6_*|table_3.7_* / *stated inputs*|*always on*
    - pumped_hydro_by_month / storage_*
    - readings* / *_mwh|*_mw|plants|lines|storage|storage_om
    - price_of_averaging / *_mwh|*_mw|investment_m / mean*
    - shortfall_and_waste / lost by*
- within: 0.2
  why: Shares, gaps and gains, in percentage points.
  results:
    - "*wind_unused*"
    - "*_share_*"
    - readings* / *_percent
    - horizon_gains / stated inputs|plants always on*|no stores
    - horizon_gain|horizon_enough
    - largest_integer_gap_percent
    - fig_3.5_*|fig_3.6_* / plants*|wind|st*|lines
    - gaps_of_stage_1 / integer*
    - shortfall_and_waste / wind unused*
    - table_3.8_* / stated inputs*gain*|plants always on*gain*
