"""The first call of every notebook."""

import os
from collections.abc import Mapping
from typing import Any

from storagelab.core.loaded_modules import loaded_under, warn_of_edits
from storagelab.core.notices import warn
from storagelab.core.workspace import PARAMS_ALONE, working_copy
from storagelab.inputs.params import Params, load_params
from storagelab.report.results import Report
from storagelab.report.style import use_style
from storagelab.sweep.cases import Sweep


def start(
    name: str, changes: Mapping[str, Any] | None = None, rules: type[Params] | None = None
) -> tuple[Params, Report, Sweep]:
    """The validated parameters, the notebook's report, and a sweep seeded from the parameters.

    `changes` are laid over params.yaml, except in a stage, whose results stand for that file.
    `rules` are the class `Params` in the study's folder. Without them all sections are read, and
    the folder is taken to have the notebook's name without its number.
    """
    if changes and os.environ.get(PARAMS_ALONE):
        warn(
            f"a stage reads params.yaml alone, so the changes saved in {name} are ignored: "
            f"{dict(changes)}. Move them to params.yaml, or run the notebook in JupyterLab."
        )
        changes = None
    warn_of_edits(loaded_under("storagelab"))
    root, params = working_copy(), load_params(changes, rules=rules)
    use_style()
    profile = f"changed {params.profile}" if changes else params.profile
    study = rules.__module__.partition(".")[0] if rules else name.partition("_")[2]
    report = Report(name, root, profile, params, study)
    report.check_main_case()
    sweep = Sweep(params.seed, params.workers, root / "build" / "cases" / name, params.scheduler)
    return params, report, sweep
