# How closely two correct runs agree. docs/precision.md explains the fields.
- within: island.gap
  why: A total cost, which the cutting planes prove to their gap.
  results:
    - total_costs|alone_costs|cost_range|alone_range|first_row_cost|mean_total_cost
    - "* / total|total cost|lower_bound|cost, *|promised|best for that year"
    - table_2.3_*|table_2.4_*|table_2.5_* / *here / Total
- within: 2%
  why: The battery's means over many instances.
  results:
    - battery_investment|battery_energy|battery_power|mean_battery_*
    - table_2.3_*|table_2.4_*|table_2.5_* / *here / Battery*
    - fig_2.13_*|fig_2.14_* / battery*
- within: 0.5%
  why: Other means, and what a design costs on years that it was not made for.
  results:
    - diesel_costs|diesel_cost_shares|line_costs|*_share|stochastic_solution_value
    - hydro_investment|hydro_energy|hydro_power|mean_hydro_*|mean_line*
    - table_2.3_*|table_2.4_*|table_2.5_* / *here
    - fig_2.13_*|fig_2.14_* / hydro*|lines|diesel
    - designs_on_* / on the base year
    - sampling_gap / cost on fresh*
    - variants / diesel*|storage energy*
    - demand_met
- within: 10% of the largest
  why: >-
    One instance's sizes and parts of the cost, where a cheap battery and pumped hydro can take each
    other's place at almost no cost.
  results:
    - fig_2.1?_*|fig_2.20_*|instances*|other_operating_prices / *_mwh|*_mw|*_om|*_share|diesel|battery|hydro|storage|lines
    - table_2.6_*|table_2.7_*|designs_on_* / *energy*|*power* / maximum/*
- within: 2%
  why: One instance's sizes, where the battery is too dear for that.
  results:
    - first_row_energy|first_row_power
    - table_2.6_*|table_2.7_*|designs_on_*|sampling_gap / *energy*|*power*|*MW*
    - price_of_persistence / hydro_mwh
- within: 9
  why: The count of instances that build pumped hydro. A store that saves less than the gap may be missed.
  results: [hydro_built|instances_with_hydro]
- within: 20
  why: The other counts, since a small battery often saves next to nothing. They are printed as found.
  results: [battery_built|both_built, stores_built]
- within: 3
  why: The same in percent of the instances.
  results: [variants / * built (%)]
- within: 0.1
  why: Gaps and excess costs, in percentage points.
  results: ["*_percent", sampling_gap / *gap (%)]
