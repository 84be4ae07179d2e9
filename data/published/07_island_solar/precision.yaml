# How closely two correct runs agree. docs/precision.md explains the fields.
- within: island.gap
  why: A total cost, which the cutting planes prove to their gap.
  results:
    - solar_total|wind_total|mean_*_total_cost
    - "* / total|total_*|total cost|promised|best for that year"
    - table_4.* / *here / Total
- within: 2%
  why: Means over many instances, and what a design costs on a year that it was not made for.
  results:
    - solar_diesel|solar_battery|solar_hydro|solar_lines|solar_more_power|*_diesel_share
    - table_4.* / *here
    - designs_on_* / on the base year
    - variants / diesel cost|storage *
    - mean_*_mwh|mean_*_mw
- within: 10% of the largest
  why: >-
    One instance's sizes, and the parts of its cost. Where both stores are built, one can take the
    other's place at almost no cost.
  results:
    - fig_4.* / *_mwh*|*_mw*|diesel*|*_solar|*_wind
    - instances / *_mwh|*_mw|*_om|*_share|diesel|battery|hydro|storage|lines
    - designs_on_* / *energy*
    - price_of_seasons / diesel
- within: 3
  why: Counts of instances that build a store. One that saves less than the gap may be missed.
  results: ["*_built"]
- within: 0.2
  why: Savings and gaps, in percentage points.
  results: ["*_saving|*_percent"]
