# One stage a notebook. Results stay in git, not in DVC's cache, and they persist until a run has
# whole new ones to put in their place. The executed notebook is an output that git ignores, so a
# fresh clone always computes. A stage lists all the code that its notebook imports.
stages:
  # Takes a second. It writes down what DVC cannot see: the versions of packages and solvers, an
  # installed library, and linked folders. A fingerprint that stays the same reruns nothing.
  fingerprint:
    cmd: storagelab fingerprint
    always_changed: true
    outs:
      - build/fingerprints/environment.json: &kept {cache: false, persist: true}
      - build/fingerprints/own_data.json: *kept
  00_data:
    cmd: storagelab run 00_data
    params: [profile, seed]
    outs:
      - figures/00_data: *kept
      - build/notebooks/00_data.ipynb: &run {cache: false}
    deps:
      - notebooks/00_data.ipynb
      - notebooks/stand_ins
      - data/raw
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/sweep
      - build/fingerprints/environment.json
  01_storage_technologies:
    cmd: storagelab run 01_storage_technologies
    params: [profile, seed, technologies]
    outs:
      - figures/01_storage_technologies: *kept
      - build/notebooks/01_storage_technologies.ipynb: *run
    deps:
      - notebooks/01_storage_technologies.ipynb
      - notebooks/technologies
      - data/published/01_storage_technologies
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/params
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/sweep
      - build/fingerprints/environment.json
  02_aging_aware_dispatch:
    cmd: storagelab run 02_aging_aware_dispatch
    params: [profile, seed, plant, dispatch]
    outs:
      - figures/02_aging_aware_dispatch: *kept
      - build/notebooks/02_aging_aware_dispatch.ipynb: *run
    deps:
      - notebooks/02_aging_aware_dispatch.ipynb
      - notebooks/dispatch
      - notebooks/plant
      - data/published/02_aging_aware_dispatch
      - data/reference/on_sources/02_aging_aware_dispatch.json
      - data/raw/feeders
      - data/raw/households.csv
      - data/raw/renewables.csv
      - data/raw/substations.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/dispatch
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  03_realtime_sizing:
    cmd: storagelab run 03_realtime_sizing
    params: [profile, seed, plant, realtime]
    outs:
      - figures/03_realtime_sizing: *kept
      - build/notebooks/03_realtime_sizing.ipynb: *run
    deps:
      - notebooks/03_realtime_sizing.ipynb
      - notebooks/plant
      - notebooks/realtime
      - data/published/03_realtime_sizing
      - data/reference/on_sources/03_realtime_sizing.json
      - data/raw/feeders
      - data/raw/households.csv
      - data/raw/renewables.csv
      - data/raw/substations.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/dispatch
      - lib/storagelab/studies/realtime
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  04_centrality_siting:
    cmd: storagelab run 04_centrality_siting
    params: [profile, seed, plant, siting]
    outs:
      - figures/04_centrality_siting: *kept
      - build/notebooks/04_centrality_siting.ipynb: *run
    deps:
      - notebooks/04_centrality_siting.ipynb
      - notebooks/plant
      - notebooks/siting
      - data/published/04_centrality_siting
      - data/reference/on_sources/04_centrality_siting.json
      - data/raw/feeders
      - data/raw/households.csv
      - data/raw/renewables.csv
      - data/raw/substations.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/dispatch
      - lib/storagelab/studies/siting
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  05_island_wind:
    cmd: storagelab run 05_island_wind
    params: [profile, seed, island_series, island]
    outs:
      - figures/05_island_wind: *kept
      - build/notebooks/05_island_wind.ipynb: *run
    deps:
      - notebooks/05_island_wind.ipynb
      - notebooks/island
      - notebooks/island_series
      - data/published/05_island_wind
      - data/reference/on_sources/05_island_wind.json
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/island.py
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/inputs/tilted_panel.py
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/island
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  06_sardinia_grid:
    cmd: storagelab run 06_sardinia_grid
    params: [profile, seed, island_series, sardinia]
    outs:
      - figures/06_sardinia_grid: *kept
      - build/notebooks/06_sardinia_grid.ipynb: *run
    deps:
      - notebooks/06_sardinia_grid.ipynb
      - notebooks/island_series
      - notebooks/sardinia
      - data/published/06_sardinia_grid
      - data/raw/grids
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/island.py
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/inputs/tilted_panel.py
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/grid
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  07_island_solar:
    cmd: storagelab run 07_island_solar
    params: [profile, seed, island_series, island, island_solar]
    outs:
      - figures/07_island_solar: *kept
      - build/notebooks/07_island_solar.ipynb: *run
    deps:
      - notebooks/07_island_solar.ipynb
      - notebooks/island/experiments.py
      - notebooks/island/params.py
      - notebooks/island_series
      - notebooks/island_solar
      - data/published/07_island_solar
      - data/reference/on_sources/07_island_solar.json
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/island.py
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/inputs/tilted_panel.py
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/island
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  08_community_storage:
    cmd: storagelab run 08_community_storage
    params: [profile, seed, community]
    outs:
      - figures/08_community_storage: *kept
      - build/notebooks/08_community_storage.ipynb: *run
    deps:
      - notebooks/08_community_storage.ipynb
      - notebooks/community
      - data/published/08_community_storage
      - data/raw/feeders
      - data/raw/households.csv
      - data/raw/prices_balancing.csv
      - data/raw/weather_aachen.csv
      - data/raw/weather_rome.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/studies/community
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  09_pareto_placement:
    cmd: storagelab run 09_pareto_placement
    params: [profile, seed, placement]
    outs:
      - figures/09_pareto_placement: *kept
      - build/notebooks/09_pareto_placement.ipynb: *run
    deps:
      - notebooks/09_pareto_placement.ipynb
      - notebooks/placement
      - data/published/09_pareto_placement
      - data/reference/on_sources/09_pareto_placement.json
      - data/raw/feeders
      - data/raw/prices_spain.csv
      - data/raw/renewables.csv
      - data/raw/substations.csv
      - data/own
      - profiles
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/downloads.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/shipped.py
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/studies/placement
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  10_scorecard:
    cmd: storagelab run 10_scorecard
    params: [profile]
    outs:
      - figures/10_scorecard: *kept
      - figures/SCORECARD.md: *kept
      - figures/ERRATA.md: *kept
      - figures/GALLERY.md: *kept
      - build/notebooks/10_scorecard.ipynb: *run
    deps:
      - notebooks/10_scorecard.ipynb
      - notebooks/scorecard
      - data/published
      - figures/01_storage_technologies
      - figures/02_aging_aware_dispatch
      - figures/03_realtime_sizing
      - figures/04_centrality_siting
      - figures/05_island_wind
      - figures/06_sardinia_grid
      - figures/07_island_solar
      - figures/08_community_storage
      - figures/09_pareto_placement
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/params
      - lib/storagelab/notebook.py
      - lib/storagelab/pipeline/gallery.py
      - lib/storagelab/pipeline/scorecard.py
      - lib/storagelab/report
      - lib/storagelab/sweep
      - build/fingerprints/environment.json
  11_your_own_data:
    cmd: storagelab run 11_your_own_data
    params: [profile, seed, planning]
    outs:
      - figures/11_your_own_data: *kept
      - build/notebooks/11_your_own_data.ipynb: *run
    deps:
      - notebooks/11_your_own_data.ipynb
      - notebooks/planning
      - data/published/11_your_own_data
      - data/raw/feeders
      - data/own
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/inspection.py
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/dispatch
      - lib/storagelab/studies/planning
      - lib/storagelab/studies/realtime
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  12_prices_and_tariffs:
    cmd: storagelab run 12_prices_and_tariffs
    params: [profile, seed, tariffs]
    outs:
      - figures/12_prices_and_tariffs: *kept
      - build/notebooks/12_prices_and_tariffs.ipynb: *run
    deps:
      - notebooks/12_prices_and_tariffs.ipynb
      - notebooks/planning/figures.py
      - notebooks/planning/params.py
      - notebooks/tariffs
      - data/published/12_prices_and_tariffs
      - data/raw/feeders
      - data/own
      - lib/storagelab/__init__.py
      - lib/storagelab/core
      - lib/storagelab/digits.py
      - lib/storagelab/inputs/feeders
      - lib/storagelab/inputs/inspection.py
      - lib/storagelab/inputs/own.py
      - lib/storagelab/inputs/params
      - lib/storagelab/inputs/series
      - lib/storagelab/inputs/tables
      - lib/storagelab/models
      - lib/storagelab/notebook.py
      - lib/storagelab/report
      - lib/storagelab/solve
      - lib/storagelab/studies/dispatch
      - lib/storagelab/studies/planning
      - lib/storagelab/sweep
      - build/fingerprints/own_data.json
      - build/fingerprints/environment.json
  compare:
    cmd: storagelab compare
    params: [profile]
    outs:
      - build/comparison.md: *run
    deps:
      - figures
      - data/reference
      - lib/storagelab
      - build/fingerprints/environment.json
  book:
    cmd: storagelab book
    outs:
      - build/book/index.html: *run
    deps:
      - build/notebooks
      - build/comparison.md
      - figures
      - docs
      - notebooks
      - homework
      - CHANGELOG.md
      - data/README.md
      - data/reference
      - lib/storagelab
      - build/fingerprints/environment.json
metrics:
  - figures/01_storage_technologies/metrics.json
  - figures/02_aging_aware_dispatch/metrics.json
  - figures/03_realtime_sizing/metrics.json
  - figures/04_centrality_siting/metrics.json
  - figures/05_island_wind/metrics.json
  - figures/06_sardinia_grid/metrics.json
  - figures/07_island_solar/metrics.json
  - figures/08_community_storage/metrics.json
  - figures/09_pareto_placement/metrics.json
  - figures/10_scorecard/metrics.json
  - figures/11_your_own_data/metrics.json
  - figures/12_prices_and_tariffs/metrics.json
plots:
  # The template "linear" loses its line where a column has brackets in its name.
  - 01 annual cost with interest, over the published one:
      template: simple
      x: discount rate (%)
      y: {figures/01_storage_technologies/annual_costs_with_interest.csv: ['Li-ion [-]', 'Pumped hydro [-]']}
      y_label: ratio
  - 02 losses by the battery's bus:
      template: simple
      x: bus
      y: {figures/02_aging_aware_dispatch/fig_2.4_losses_by_bus.csv: [loss_kwh]}
  - 03 profit by size:
      template: simple
      x: size [kWh]
      y: {figures/03_realtime_sizing/table_3.3_profit.csv: ['share, forecast [%]', 'share, foresight [%]']}
      y_label: profit [%]
  - 04 voltage spread by centrality:
      template: scatter
      x: log centrality [-]
      y: {figures/04_centrality_siting/spread_by_centrality.csv: [spread_percent]}
  - 05 total cost by stored energy:
      template: scatter
      x: storage_mwh
      y: {figures/05_island_wind/fig_2.10_energy_vs_total_cost.csv: ['total [$/year]']}
  - 06 storage built for each month:
      template: scatter
      x: month
      y: {figures/06_sardinia_grid/monthly_designs.csv: [storage_mwh]}
  - 07 total cost on sun against that on wind:
      template: scatter
      x: total_wind [$/year]
      y: {figures/07_island_solar/fig_4.8_total_cost.csv: ['total_solar [$/year]']}
  - 08 capacity by steps a day, for each count of PV systems:
      template: scatter
      x: steps
      y: {figures/08_community_storage/fig_5.8_capacity_dutch.csv: ['Aachen [kWh]']}
  - 09 losses by storage cost:
      template: simple
      x: cost_per_year [€ a year]
      y: {figures/09_pareto_placement/fig_10_losses_and_cost.csv: [loss_sum_kw]}
  - 11 profit by size:
      template: simple
      x: kwh
      y: {figures/11_your_own_data/profit_by_size.csv: ['with forecasts [money a year]']}
