# How closely two correct runs agree. docs/precision.md explains the fields.

- within: sardinia.gap
  why: The cost of each month's own design, and of the design for all months at once.
  results: [monthly_designs / cost*, price_of_averaging / cost* / all*]
- within: 5%
  why: The joint design's stores, whose optimum is flat.
  results: [price_of_averaging / stores* / all*]
- within: 3%
  why: The joint design's lines and investment.
  results: [price_of_averaging / all lines|investment / all*]
- {within: 0.1, why: What the joint design leaves unserved in GWh., results: [price_of_averaging / load unserved / all*]}
- within: 0.2
  why: The gap that is left with relaxed commitment, in percentage points.
  results: [gaps_of_stage_1 / relaxed*]
- within: 2%
  why: Shortfalls, their penalty and the stores' O&M, which equally cheap windows share out differently.
  results:
    - shortfall_and_waste|thresholds|experiment_1_trimmed / load unserved|cost with penalty
    - price_of_averaging / load unserved|cost* / mean*
    - averaging_excess_percent|storage_om_ratio
    - cases / unserved_gwh|total_cost_m|starts|stops|storage_om
- within: 0.5%
  why: >-
    The sums of the sizes, the calibrated reconstruction's among them, and their costs. Each month is
    an exact optimum, with ties going to the node listed first, for an integer commitment that is
    solved to the gap.
  results:
    - reconstructed_*|stated_*
    - first_sizes|battery_energy|battery_power|line_size_second
    - fig_3.4_* / *_mw*
    - fig_3.7_* / stores|lines|plants*
    - cases / *_mwh|*_mw|plants|lines|storage|cost_m
    - shortfall_and_waste|thresholds|experiment_1_trimmed / cost before penalty
    - thresholds / stores*|all lines
    - reconstruction_against_* / stores*|all lines / calibrated*
    - table_3.6_* / calibrated*
    - price_of_averaging / stores*|all lines|investment / mean*
- within: 0.5% of the largest
  why: The size of one store, line or month.
  results:
    - fig_3.8_*|table_3.7_* / *inputs*|*reconstruction
    - table_3.6_* / *inputs*
    - monthly_designs|cases_by_node / *_mwh|*_mw
- within: 0.2
  why: Shares, gaps and gains, in percentage points.
  results:
    - wind_unused|plants_share*|cost_shares_*
    - horizon_gain|largest_integer_gap_percent
    - cases / *_percent
    - horizon_gains|table_3.8_* / *inputs*|published*
    - fig_3.5_*|fig_3.6_* / plants*|wind|st*|lines
    - gaps_of_stage_1 / integer*
    - shortfall_and_waste|thresholds|experiment_1_trimmed / wind unused|*share*
    - reconstruction_against_* / wind unused|*share* / calibrated*
