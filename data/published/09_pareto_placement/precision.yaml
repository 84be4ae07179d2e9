# How closely two correct runs agree. docs/precision.md explains the fields.
- within: 0.002
  why: The largest cut in losses that a search finds, in percentage points.
  results:
    - loss_cuts|largest_loss_cut_percent
    - all_scenarios|scenario_readings / loss_cut_percent
    - least_losses / cut*
    - schemes_compared / mean*
- within: 0.1
  why: The same in kW, and the largest rise and change of voltage in percentage points.
  results:
    - voltage_negligible
    - all_scenarios|scenario_readings / loss_min|loss_rise_percent|voltage_change_percent
    - schemes_compared / largest*
- within: 0.3
  why: Hypervolumes, in percentage points.
  results: [least_hypervolume_*, search_quality / NSGA*|as many*]
- within: 5
  why: Which placements a last generation holds. The least losses are a flat optimum.
  results:
    - least_loss_units
    - least_losses|choices|fig_9_*|fig_10_*|fig_11_* / units
    - all_scenarios|scenario_readings / least_loss_units|loss_max
- within: 12% of the largest
  why: What those placements cost and earn.
  results:
    - all_scenarios|scenario_readings / cost_*|benefit_*
    - choices / *NSAC*|*NERB*
    - fig_9_*|fig_10_*|fig_11_* / cost_per_year|benefit_per_day
- within: 0.01
  why: Correlations over a last generation, whose members depend on the last digits of a tie.
  results: [losses_and_voltage]
- within: 1% of the largest
  why: What a reference front holds, since placements that nearly tie count as one.
  results: [voltage_objective]
