"""Five works on planning energy storage, rebuilt and judged claim by claim.

The public names load on first use, so that the command line and each worker of a sweep import
only what they need.
"""

from importlib import import_module
from typing import Any

_PUBLIC = {
    "errors": ["InputError", "SolveError"],
    "inputs.feeders": ["read_feeder"],
    "inputs.series": ["read_series"],
    "models.aging": ["AgingModel", "aging_cost"],
    "models.battery": ["Battery"],
    "models.centrality": ["centrality"],
    "models.feeder": ["Feeder"],
    "models.fines": ["Fine"],
    "models.powerflow": ["power_flow"],
    "models.rainflow": ["count_cycles"],
    "studies.community.sizing": ["size_community_storage"],
    "studies.dispatch.schedule": ["schedule_battery"],
    "studies.grid.problem": ["Grid", "GridRules", "Store", "Unit"],
    "studies.grid.rolling": ["run_grid"],
    "studies.grid.sizing": ["size_grid"],
    "studies.island.problem": ["IslandCosts"],
    "studies.island.sizing": ["size_island"],
}
HOMES = {name: f"storagelab.{module}" for module, names in _PUBLIC.items() for name in names}
__all__ = sorted(HOMES)


def __getattr__(name: str) -> Any:
    if name not in HOMES:
        raise AttributeError(f"module 'storagelab' has no attribute {name!r}")
    return getattr(import_module(HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
