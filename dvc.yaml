# One stage a notebook. Results stay in git, not in DVC's cache, and they persist until a run has
# whole new ones to put in their place. The executed notebook is an output that git ignores, so a
# fresh clone always computes. scripts/update_pipeline.py writes the dependencies on ${lib}.
vars:
  - lib: lib/storagelab

stages:
  00_data:
    cmd: storagelab run 00_data
    params: [profile, seed]
    outs:
      - figures/00_data: &kept {cache: false, persist: true}
      - data/derived: *kept
      - build/notebooks/00_data.ipynb: &run {cache: false}
    deps:
      - notebooks/00_data.ipynb
      - data/raw
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  01_storage_technologies:
    cmd: storagelab run 01_storage_technologies
    params: [profile, seed, technologies]
    outs:
      - figures/01_storage_technologies: *kept
      - build/notebooks/01_storage_technologies.ipynb: *run
    deps:
      - notebooks/01_storage_technologies.ipynb
      - data/published/01_storage_technologies
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/technologies.py
      - ${lib}/inputs/stages.py
      - ${lib}/models/finance.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/technologies.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  02_aging_aware_dispatch:
    cmd: storagelab run 02_aging_aware_dispatch
    params: [profile, seed, plant, dispatch]
    outs:
      - figures/02_aging_aware_dispatch: *kept
      - build/notebooks/02_aging_aware_dispatch.ipynb: *run
    deps:
      - notebooks/02_aging_aware_dispatch.ipynb
      - data/published/02_aging_aware_dispatch
      - data/raw/feeders
      - data/derived/hourly_profiles.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/feeder_tables.py
      - ${lib}/inputs/feeders.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/matpower.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/dispatch.py
      - ${lib}/inputs/params/plant.py
      - ${lib}/inputs/plant.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/aging.py
      - ${lib}/models/battery.py
      - ${lib}/models/feeder.py
      - ${lib}/models/fines.py
      - ${lib}/models/generator.py
      - ${lib}/models/plant.py
      - ${lib}/models/powerflow.py
      - ${lib}/models/rainflow.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/genetic.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/dispatch/mpopf.py
      - ${lib}/studies/dispatch/network.py
      - ${lib}/studies/dispatch/operators.py
      - ${lib}/studies/dispatch/polish.py
      - ${lib}/studies/dispatch/problem.py
      - ${lib}/studies/dispatch/relaxation.py
      - ${lib}/studies/dispatch/schedule.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  03_realtime_sizing:
    cmd: storagelab run 03_realtime_sizing
    params: [profile, seed, plant, realtime]
    outs:
      - figures/03_realtime_sizing: *kept
      - build/notebooks/03_realtime_sizing.ipynb: *run
    deps:
      - notebooks/03_realtime_sizing.ipynb
      - data/published/03_realtime_sizing
      - data/raw/feeders
      - data/derived/hourly_profiles.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/feeder_tables.py
      - ${lib}/inputs/feeders.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/matpower.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/dispatch.py
      - ${lib}/inputs/params/plant.py
      - ${lib}/inputs/params/realtime.py
      - ${lib}/inputs/plant.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/aging.py
      - ${lib}/models/battery.py
      - ${lib}/models/feeder.py
      - ${lib}/models/fines.py
      - ${lib}/models/forecast.py
      - ${lib}/models/plant.py
      - ${lib}/models/powerflow.py
      - ${lib}/models/rainflow.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/genetic.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/dispatch/network.py
      - ${lib}/studies/dispatch/operators.py
      - ${lib}/studies/dispatch/polish.py
      - ${lib}/studies/dispatch/problem.py
      - ${lib}/studies/dispatch/relaxation.py
      - ${lib}/studies/dispatch/schedule.py
      - ${lib}/studies/realtime/control.py
      - ${lib}/studies/realtime/window.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  04_centrality_siting:
    cmd: storagelab run 04_centrality_siting
    params: [profile, seed, plant, siting]
    outs:
      - figures/04_centrality_siting: *kept
      - build/notebooks/04_centrality_siting.ipynb: *run
    deps:
      - notebooks/04_centrality_siting.ipynb
      - data/published/04_centrality_siting
      - data/raw/feeders
      - data/derived/hourly_profiles.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/feeder_tables.py
      - ${lib}/inputs/feeders.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/matpower.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/plant.py
      - ${lib}/inputs/params/siting.py
      - ${lib}/inputs/plant.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/aging.py
      - ${lib}/models/battery.py
      - ${lib}/models/centrality.py
      - ${lib}/models/feeder.py
      - ${lib}/models/fines.py
      - ${lib}/models/plant.py
      - ${lib}/models/powerflow.py
      - ${lib}/models/rainflow.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/dispatch/polish.py
      - ${lib}/studies/dispatch/problem.py
      - ${lib}/studies/dispatch/relaxation.py
      - ${lib}/studies/dispatch/schedule.py
      - ${lib}/studies/siting.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  05_island_wind:
    cmd: storagelab run 05_island_wind
    params: [profile, seed, island_series, island]
    outs:
      - figures/05_island_wind: *kept
      - build/notebooks/05_island_wind.ipynb: *run
    deps:
      - notebooks/05_island_wind.ipynb
      - data/published/05_island_wind
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/digits.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/island.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/island.py
      - ${lib}/inputs/params/island_series.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/feeder.py
      - ${lib}/models/scenarios.py
      - ${lib}/models/tilt.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/cuts.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/solvers.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/island/experiment.py
      - ${lib}/studies/island/interior.py
      - ${lib}/studies/island/operation.py
      - ${lib}/studies/island/problem.py
      - ${lib}/studies/island/programme.py
      - ${lib}/studies/island/sizing.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  06_sardinia_grid:
    cmd: storagelab run 06_sardinia_grid
    params: [profile, seed, island_series, sardinia]
    outs:
      - figures/06_sardinia_grid: *kept
      - build/notebooks/06_sardinia_grid.ipynb: *run
    deps:
      - notebooks/06_sardinia_grid.ipynb
      - data/published/06_sardinia_grid
      - data/raw/grids
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/digits.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/grids.py
      - ${lib}/inputs/island.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/island_series.py
      - ${lib}/inputs/params/sardinia.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/feeder.py
      - ${lib}/models/scenarios.py
      - ${lib}/models/tilt.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/maps.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/centres.py
      - ${lib}/solve/cuts.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/matrix.py
      - ${lib}/solve/solvers.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/grid/dispatch.py
      - ${lib}/studies/grid/experiment.py
      - ${lib}/studies/grid/problem.py
      - ${lib}/studies/grid/programme.py
      - ${lib}/studies/grid/rolling.py
      - ${lib}/studies/grid/sizing.py
      - ${lib}/studies/grid/whole.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  07_island_solar:
    cmd: storagelab run 07_island_solar
    params: [profile, seed, island_series, island, island_solar]
    outs:
      - figures/07_island_solar: *kept
      - build/notebooks/07_island_solar.ipynb: *run
    deps:
      - notebooks/07_island_solar.ipynb
      - data/published/07_island_solar
      - data/raw/island_ouessant.csv
      - data/raw/renewables.csv
      - data/raw/weather_rome.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/digits.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/island.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/island.py
      - ${lib}/inputs/params/island_series.py
      - ${lib}/inputs/params/island_solar.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/scenarios.py
      - ${lib}/models/tilt.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/cuts.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/island/experiment.py
      - ${lib}/studies/island/interior.py
      - ${lib}/studies/island/operation.py
      - ${lib}/studies/island/problem.py
      - ${lib}/studies/island/sizing.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  08_community_storage:
    cmd: storagelab run 08_community_storage
    params: [profile, seed, community]
    outs:
      - figures/08_community_storage: *kept
      - build/notebooks/08_community_storage.ipynb: *run
    deps:
      - notebooks/08_community_storage.ipynb
      - data/published/08_community_storage
      - data/raw/feeders
      - data/raw/households.csv
      - data/raw/prices_balancing.csv
      - data/derived/irradiance_aachen.csv
      - data/derived/irradiance_rome.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/feeder_tables.py
      - ${lib}/inputs/feeders.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/matpower.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/community.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/feeder.py
      - ${lib}/models/finance.py
      - ${lib}/models/powerflow.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/community/case.py
      - ${lib}/studies/community/economics.py
      - ${lib}/studies/community/sizing.py
      - ${lib}/studies/community/step_times.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  09_pareto_placement:
    cmd: storagelab run 09_pareto_placement
    params: [profile, seed, placement]
    outs:
      - figures/09_pareto_placement: *kept
      - build/notebooks/09_pareto_placement.ipynb: *run
    deps:
      - notebooks/09_pareto_placement.ipynb
      - data/published/09_pareto_placement
      - data/raw/feeders
      - data/raw/prices_spain.csv
      - data/raw/renewables.csv
      - data/raw/substations.csv
      - data/own
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/feeder_tables.py
      - ${lib}/inputs/feeders.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/matpower.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/placement.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/feeder.py
      - ${lib}/models/finance.py
      - ${lib}/models/powerflow.py
      - ${lib}/models/prototypes.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/slider.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/placement/front.py
      - ${lib}/studies/placement/problem.py
      - ${lib}/studies/placement/reference.py
      - ${lib}/studies/placement/schemes.py
      - ${lib}/studies/placement/search.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  10_scorecard:
    cmd: storagelab run 10_scorecard
    params: [profile]
    outs:
      - figures/10_scorecard: *kept
      - figures/SCORECARD.md: *kept
      - build/notebooks/10_scorecard.ipynb: *run
    deps:
      - notebooks/10_scorecard.ipynb
      - data/published
      - figures/01_storage_technologies/verdicts.json
      - figures/02_aging_aware_dispatch/verdicts.json
      - figures/03_realtime_sizing/verdicts.json
      - figures/04_centrality_siting/verdicts.json
      - figures/05_island_wind/verdicts.json
      - figures/06_sardinia_grid/verdicts.json
      - figures/07_island_solar/verdicts.json
      - figures/08_community_storage/verdicts.json
      - figures/09_pareto_placement/verdicts.json
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/stages.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/scorecard.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  11_your_own_data:
    cmd: storagelab run 11_your_own_data
    params: [profile, seed, planning]
    outs:
      - figures/11_your_own_data: *kept
      - build/notebooks/11_your_own_data.ipynb: *run
    deps:
      - notebooks/11_your_own_data.ipynb
      - data/raw/feeders
      - data/own
      - ${lib}/checks.py
      - ${lib}/errors.py
      - ${lib}/files.py
      - ${lib}/hashes.py
      - ${lib}/inputs/cells.py
      - ${lib}/inputs/derived.py
      - ${lib}/inputs/feeder_tables.py
      - ${lib}/inputs/feeders.py
      - ${lib}/inputs/inspection.py
      - ${lib}/inputs/layout.py
      - ${lib}/inputs/matpower.py
      - ${lib}/inputs/numerals.py
      - ${lib}/inputs/own.py
      - ${lib}/inputs/params/__init__.py
      - ${lib}/inputs/params/base.py
      - ${lib}/inputs/params/planning.py
      - ${lib}/inputs/params/plant.py
      - ${lib}/inputs/plant.py
      - ${lib}/inputs/regular.py
      - ${lib}/inputs/series.py
      - ${lib}/inputs/shipped.py
      - ${lib}/inputs/stages.py
      - ${lib}/inputs/stamps.py
      - ${lib}/inputs/timeline.py
      - ${lib}/jit.py
      - ${lib}/models/aging.py
      - ${lib}/models/battery.py
      - ${lib}/models/feeder.py
      - ${lib}/models/fines.py
      - ${lib}/models/forecast.py
      - ${lib}/models/plant.py
      - ${lib}/models/powerflow.py
      - ${lib}/models/rainflow.py
      - ${lib}/models/units.py
      - ${lib}/notebook.py
      - ${lib}/notices.py
      - ${lib}/report/claims.py
      - ${lib}/report/diagrams.py
      - ${lib}/report/exhibits.py
      - ${lib}/report/files.py
      - ${lib}/report/results.py
      - ${lib}/report/style.py
      - ${lib}/report/text.py
      - ${lib}/solve/digest.py
      - ${lib}/solve/genetic.py
      - ${lib}/solve/sweep.py
      - ${lib}/solve/workers.py
      - ${lib}/sources.py
      - ${lib}/studies/dispatch/operators.py
      - ${lib}/studies/dispatch/polish.py
      - ${lib}/studies/dispatch/problem.py
      - ${lib}/studies/dispatch/relaxation.py
      - ${lib}/studies/dispatch/schedule.py
      - ${lib}/studies/realtime/control.py
      - ${lib}/studies/realtime/window.py
      - ${lib}/versions.py
      - ${lib}/workspace.py
  compare:
    cmd: storagelab compare
    params: [profile]
    outs:
      - build/comparison.md: *run
    deps:
      - figures
      - data/reference
      - ${lib}/report/compare.py
  book:
    cmd: storagelab book
    outs:
      - build/book/index.html: *run
    deps:
      - build/notebooks
      - build/comparison.md
      - figures
      - docs
      - data/README.md
      - data/reference
      - ${lib}/report/book.py
      - ${lib}/report/book_parts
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
