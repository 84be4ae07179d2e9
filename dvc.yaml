# One stage a notebook. Results stay in git, not in DVC's cache, and they persist until a run has
# whole new ones to put in their place. The executed notebook is an output that git ignores, so a
# fresh clone always computes.
stages:
  # Takes a second. It writes down what DVC cannot watch: the installed library, the versions of
  # packages and solvers, and linked folders. A stamp that stays the same reruns nothing.
  stamp:
    cmd: storagelab stamp
    always_changed: true
    outs:
      - build/stamps/code.json: &kept {cache: false, persist: true}
      - build/stamps/own.json: *kept
      - build/stamps/book.json: *kept
  # Runs the notebooks that are due two at a time, the slowest first. The stages below then take
  # over the results. Nothing depends on it, so `dvc repro STAGE` runs only what that stage needs.
  ahead:
    cmd: storagelab ahead 06_sardinia_grid 00_data 03_realtime_sizing 05_island_wind 12_prices_and_tariffs
    always_changed: true
    deps:
      - build/stamps/code.json
  00_data:
    cmd: storagelab run 00_data
    params: [profile, seed]
    outs:
      - figures/00_data: *kept
      - data/derived: *kept
      - build/notebooks/00_data.ipynb: &run {cache: false}
    deps:
      - notebooks/00_data.ipynb
      - notebooks/plumbing/origins.py
      - data/raw
      - build/stamps/code.json
  01_storage_technologies:
    cmd: storagelab run 01_storage_technologies
    params: [profile, seed, technologies]
    outs:
      - figures/01_storage_technologies: *kept
      - build/notebooks/01_storage_technologies.ipynb: *run
    deps:
      - notebooks/01_storage_technologies.ipynb
      - notebooks/claims/01_storage_technologies.py
      - notebooks/plumbing/technologies.py
      - data/published/01_storage_technologies
      - build/stamps/code.json
  02_aging_aware_dispatch:
    cmd: storagelab run 02_aging_aware_dispatch
    params: [profile, seed, plant, dispatch]
    outs:
      - figures/02_aging_aware_dispatch: *kept
      - build/notebooks/02_aging_aware_dispatch.ipynb: *run
    deps:
      - notebooks/02_aging_aware_dispatch.ipynb
      - notebooks/claims/02_aging_aware_dispatch.py
      - notebooks/plumbing/dispatch
      - data/published/02_aging_aware_dispatch
      - data/raw/feeders
      - data/derived/hourly_profiles.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  03_realtime_sizing:
    cmd: storagelab run 03_realtime_sizing
    params: [profile, seed, plant, realtime]
    outs:
      - figures/03_realtime_sizing: *kept
      - build/notebooks/03_realtime_sizing.ipynb: *run
    deps:
      - notebooks/03_realtime_sizing.ipynb
      - notebooks/claims/03_realtime_sizing.py
      - notebooks/plumbing/realtime
      - data/published/03_realtime_sizing
      - data/raw/feeders
      - data/derived/hourly_profiles.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  04_centrality_siting:
    cmd: storagelab run 04_centrality_siting
    params: [profile, seed, plant, siting]
    outs:
      - figures/04_centrality_siting: *kept
      - build/notebooks/04_centrality_siting.ipynb: *run
    deps:
      - notebooks/04_centrality_siting.ipynb
      - notebooks/claims/04_centrality_siting.py
      - notebooks/plumbing/siting.py
      - data/published/04_centrality_siting
      - data/raw/feeders
      - data/derived/hourly_profiles.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  05_island_wind:
    cmd: storagelab run 05_island_wind
    params: [profile, seed, island_series, island]
    outs:
      - figures/05_island_wind: *kept
      - build/notebooks/05_island_wind.ipynb: *run
    deps:
      - notebooks/05_island_wind.ipynb
      - notebooks/claims/05_island_wind.py
      - notebooks/plumbing/wind
      - data/published/05_island_wind
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  06_sardinia_grid:
    cmd: storagelab run 06_sardinia_grid
    params: [profile, seed, island_series, sardinia]
    outs:
      - figures/06_sardinia_grid: *kept
      - build/notebooks/06_sardinia_grid.ipynb: *run
    deps:
      - notebooks/06_sardinia_grid.ipynb
      - notebooks/claims/06_sardinia_grid.py
      - notebooks/plumbing/sardinia
      - data/published/06_sardinia_grid
      - data/raw/grids
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  07_island_solar:
    cmd: storagelab run 07_island_solar
    params: [profile, seed, island_series, island, island_solar]
    outs:
      - figures/07_island_solar: *kept
      - build/notebooks/07_island_solar.ipynb: *run
    deps:
      - notebooks/07_island_solar.ipynb
      - notebooks/claims/07_island_solar.py
      - notebooks/plumbing/solar.py
      - data/published/07_island_solar
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  08_community_storage:
    cmd: storagelab run 08_community_storage
    params: [profile, seed, community]
    outs:
      - figures/08_community_storage: *kept
      - build/notebooks/08_community_storage.ipynb: *run
    deps:
      - notebooks/08_community_storage.ipynb
      - notebooks/claims/08_community_storage.py
      - notebooks/plumbing/community
      - data/published/08_community_storage
      - data/raw/feeders
      - data/raw/households.csv
      - data/raw/prices_balancing.csv
      - data/derived/irradiance_aachen.csv
      - data/derived/irradiance_rome.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  09_pareto_placement:
    cmd: storagelab run 09_pareto_placement
    params: [profile, seed, placement]
    outs:
      - figures/09_pareto_placement: *kept
      - build/notebooks/09_pareto_placement.ipynb: *run
    deps:
      - notebooks/09_pareto_placement.ipynb
      - notebooks/claims/09_pareto_placement.py
      - notebooks/plumbing/pareto
      - data/published/09_pareto_placement
      - data/raw/feeders
      - data/raw/prices_spain.csv
      - data/raw/renewables.csv
      - data/raw/substations.csv
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  10_scorecard:
    cmd: storagelab run 10_scorecard
    params: [profile]
    outs:
      - figures/10_scorecard: *kept
      - figures/SCORECARD.md: *kept
      - build/notebooks/10_scorecard.ipynb: *run
    deps:
      - notebooks/10_scorecard.ipynb
      - notebooks/plumbing/scorecard.py
      - data/published
      - data/reference/sources_verdicts.json
      - figures/01_storage_technologies/verdicts.json
      - figures/02_aging_aware_dispatch/verdicts.json
      - figures/03_realtime_sizing/verdicts.json
      - figures/04_centrality_siting/verdicts.json
      - figures/05_island_wind/verdicts.json
      - figures/06_sardinia_grid/verdicts.json
      - figures/07_island_solar/verdicts.json
      - figures/08_community_storage/verdicts.json
      - figures/09_pareto_placement/verdicts.json
      - figures/01_storage_technologies/notes.json
      - figures/02_aging_aware_dispatch/notes.json
      - figures/03_realtime_sizing/notes.json
      - figures/04_centrality_siting/notes.json
      - figures/05_island_wind/notes.json
      - figures/06_sardinia_grid/notes.json
      - figures/07_island_solar/notes.json
      - figures/08_community_storage/notes.json
      - figures/09_pareto_placement/notes.json
      - build/stamps/code.json
  11_your_own_data:
    cmd: storagelab run 11_your_own_data
    params: [profile, seed, planning]
    outs:
      - figures/11_your_own_data: *kept
      - build/notebooks/11_your_own_data.ipynb: *run
    deps:
      - notebooks/11_your_own_data.ipynb
      - notebooks/plumbing/planning.py
      - data/published/11_your_own_data
      - data/raw/feeders
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  12_prices_and_tariffs:
    cmd: storagelab run 12_prices_and_tariffs
    params: [profile, seed, tariffs]
    outs:
      - figures/12_prices_and_tariffs: *kept
      - build/notebooks/12_prices_and_tariffs.ipynb: *run
    deps:
      - notebooks/12_prices_and_tariffs.ipynb
      - notebooks/plumbing/tariffs.py
      - notebooks/plumbing/planning.py
      - data/published/12_prices_and_tariffs
      - data/raw/feeders
      - data/own
      - build/stamps/own.json
      - build/stamps/code.json
  compare:
    cmd: storagelab compare
    params: [profile]
    outs:
      - build/comparison.md: *run
    deps:
      - figures
      - data/reference
      - build/stamps/code.json
  book:
    cmd: storagelab book
    outs:
      - build/book/index.html: *run
    deps:
      - build/notebooks
      - build/comparison.md
      - figures
      - docs
      - notebooks/claims
      - notebooks/plumbing
      - homework
      - data/README.md
      - data/reference
      - build/stamps/code.json
      - build/stamps/book.json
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
