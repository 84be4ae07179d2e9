"""The first call of every notebook."""

import os
from collections.abc import Mapping
from typing import Any

from storagelab.core.loaded_modules import loaded_under, warn_of_edits
from storagelab.core.notices import warn
from storagelab.core.workspace import PARAMS_ALONE, working_copy
from storagelab.inputs.params import load_params
from storagelab.inputs.stages import read_stages
from storagelab.report.main_case import changed_inputs
from storagelab.report.results import Report
from storagelab.report.style import use_style
from storagelab.sweep.cases import Sweep


def start(name: str, changes: Mapping[str, Any] | None = None) -> tuple[Any, Report, Sweep]:
    """The validated parameters, the notebook's report, and a sweep seeded from the parameters.

    `changes` are laid over params.yaml, except in a stage, whose results stand for that file.
    """
    if changes and os.environ.get(PARAMS_ALONE):
        warn(
            f"a stage reads params.yaml alone, so the changes saved in {name} are ignored: "
            f"{dict(changes)}. Move them to params.yaml, or run the notebook in JupyterLab."
        )
        changes = None
    warn_of_edits(loaded_under("storagelab"))
    params = load_params(changes)
    use_style()
    profile = f"changed {params.profile}" if changes else params.profile
    root = working_copy()
    sweep = Sweep(params.seed, params.workers, root / "build" / "cases" / name, params.scheduler)
    report = Report(name, root, profile, params)
    sections = read_stages(root).get(name, {}).get("params") or params.model_fields_set
    changed = changed_inputs(params, (str(key).partition(".")[0] for key in sections))
    if changed or params.profile == "smoke":
        report.not_the_main_case(changed)
    return params, report, sweep
