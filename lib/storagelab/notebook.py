"""The first call of every notebook."""

from collections.abc import Mapping
from typing import Any

from storagelab.inputs.params import load_params
from storagelab.report.results import Report
from storagelab.report.style import use_style
from storagelab.solve.sweep import Sweep
from storagelab.workspace import working_copy


def start(name: str, changes: Mapping[str, Any] | None = None) -> tuple[Any, Report, Sweep]:
    """The validated parameters, the notebook's report, and a sweep seeded from the parameters."""
    params = load_params(changes)
    use_style()
    profile = f"changed {params.profile}" if changes else params.profile
    root = working_copy()
    sweep = Sweep(params.seed, params.workers, root / "build" / "cases" / name, params.scheduler)
    return params, Report(name, root, profile), sweep
