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
  01_storage_technologies:
    cmd: storagelab run 01_storage_technologies
    params: [profile, seed, technologies]
    outs:
      - figures/01_storage_technologies: *kept
      - build/notebooks/01_storage_technologies.ipynb: *run
    deps:
      - notebooks/01_storage_technologies.ipynb
      - data/published/01_storage_technologies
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

metrics:
  - figures/01_storage_technologies/metrics.json
  - figures/02_aging_aware_dispatch/metrics.json
  - figures/10_scorecard/metrics.json
