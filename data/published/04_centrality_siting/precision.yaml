# How closely two correct runs agree. docs/precision.md explains the fields.
- within: 5%
  why: Extremes and p-values. The battery's active schedule is one of many of nearly equal cost.
  results: [range_best, eigenvector_significant, others_rejected, median_correlations / largest*]
- within: 0.3%
  why: Correlations and cuts in spread under that schedule.
  results: [r_33, r_69, log_eigenvector_r_*, path_reactance_r_*, best_cut_*]
- within: 0.3% of the largest
  why: Tables of those.
  results:
    - correlation_readings / r|p|least_r
    - median_correlations|correlations_misassigned / r|r, *|least r|p
    - fig_4.8_* / bus*
    - fig_4.9_* / r|p
    - real_feeder|spread_*|rules_of_thumb / *cut*|spread*|* buses
    - voltage_readings / *_best|*_central|best_cut*
