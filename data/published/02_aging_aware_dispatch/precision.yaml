# How closely two correct runs agree. docs/precision.md explains the fields.
- within: 1%
  why: A schedule's cost. That of the best one is proved to about 1%.
  results:
    - methods_compared / total
    - table_2.1_* / best*|genetic*|hours* / Total*
    - fig_2.9_* / cost
- within: 2%
  why: Its parts, and what it does to the deviations. Schedules of the same cost trade fines for aging.
  results:
    - calendar
    - cycling
    - deviation_with
    - roughness / left_mwh
    - fine_cut
    - aging_share
    - peak_cut
    - methods_compared / fines|*aging
    - table_2.1_* / best*|genetic*|hours* / *aging|Fines with *
    - table_2.2_* / best*|genetic*|hours* / With *
- within: 0.3
  why: Savings and excess costs, in percentage points. The lower bound rests on multipliers that tie.
  results:
    - saving
    - daily_saving
    - "*_percent"
    - roughness / saving
    - search_readings
- within: 30
  why: The month's saving, in euros.
  results: [table_2.1_* / best*|genetic*|hours* / Saving]
- within: 2% of the largest
  why: Means over a schedule's hours and days, and the spread of the genetic search's runs.
  results:
    - daily_cycles
    - convergence*
    - month_readings / battery_kw|full_cycles|fine|aging|calendar
    - fig_2.6_* / with the battery
    - fig_2.7_* / kwh
    - fig_2.8_* / fines|calendar|cycling
    - fig_2.9_* / generations
    - network_limits / battery*|generator*|loading
- within: 0.1%
  why: The feeder's losses under that schedule.
  results: [fig_2.4_*|fig_2.5_* / loss_kwh]
- {within: 0.7, why: "The same for the mean day, which small days sway.", results: [daily_fine_cut]}
- within: 1% of the largest
  why: The best bus of a shuffle, where two are as good.
  results: [siting_shuffles / best_bus]
- within: 0.1
  why: The losses that a site saves, in percentage points.
  results: [placement_saving, siting_* / saving]
