"""The thesis's grid of instances, as tables that notebooks 05 and 07 share."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from island.params import Section
from storagelab.core.checks import Floats
from storagelab.models.scenarios import MarkovChain, ProfileModel, calendar
from storagelab.studies.island.problem import FORBIDDEN, IslandCosts, StoreLimits
from storagelab.studies.island.sizing import COST_PARTS, IslandSizer, IslandSizing

Instance = tuple[float, float, str, str]
KEYS = ["om", "mile", "battery_price", "hydro_price"]
COST_LABELS = {
    "diesel": "Diesel",
    "battery_om": "Battery O&M",
    "hydro_om": "Pumped-hydro O&M",
    "battery": "Battery investment",
    "hydro": "Pumped-hydro investment",
    "lines": "Line investment",
    "total": "Total",
}
STORES = {"battery": "battery", "hydro": "pumped-hydro", "storage": "storage"}
BUILT = {"hydro": "pumped hydro only", "battery": "battery only", "both": "both", "none": "neither"}
# Of the columns that `Experiment.solve` makes, also with a source's name after them.
UNITS = {
    "om": "$/kWh",
    "*_mwh_*": "MWh",
    "*_mw_*": "MW",
    "*_share": "-",
    "|".join([*COST_LABELS, "storage", "lower_bound", "*_solar", "*_wind"]): "$/year",
}


@dataclass(frozen=True)
class Experiment:
    """The prices to try. `settings` is the `island` section of params.yaml."""

    settings: Section

    @property
    def time(self) -> pd.DatetimeIndex:
        """The hours of a scenario."""
        return calendar(self.settings.days_per_month)

    def draw(self, series: pd.DataFrame, count: int, rng: np.random.Generator) -> list[Floats]:
        """Scenarios of the `wind`, `load` and `solar` in `series`, each from its own stream."""
        models: tuple[MarkovChain | ProfileModel, ...] = (
            MarkovChain.fit(series.wind, self.settings.state_mw),
            ProfileModel.fit(series.load),
            ProfileModel.fit(series.solar),
        )
        return [m.sample(count, self.time, r) for m, r in zip(models, rng.spawn(3), strict=True)]

    def load_factors(self, load: pd.Series, as_it_is: bool) -> dict[str, float]:
        """What scales `load` to each level. Taken `as_it_is`, it is itself the moderate one."""
        means = self.settings.load_means_mw
        return {
            name: mw / (means.moderate if as_it_is else load.mean())
            for name, mw in dict(means).items()
        }

    def costs(
        self, om: float, mile: float, battery_price: str, hydro_price: str, hours: int = 8760
    ) -> IslandCosts:
        """One instance. A `hydro_price` of "none" rules pumped hydro out."""
        system = self.settings.system.model_dump()
        for key in ("battery_limits", "hydro_limits"):
            system[key] = StoreLimits(**system[key])
        battery = self.settings.battery_prices[battery_price]
        costs = IslandCosts(battery.per_kwh_year, battery.per_kw_year, 0, 0, om, mile, **system)
        if hydro_price == "none":
            return replace(costs, hydro_limits=FORBIDDEN).for_hours(hours)
        hydro = self.settings.hydro_prices[hydro_price]
        costs = replace(
            costs, hydro_per_kwh_year=hydro.per_kwh_year, hydro_per_kw_year=hydro.per_kw_year
        )
        return costs.for_hours(hours)

    def instances(self, om: float, miles: Iterable[float], hydro: bool = True) -> list[Instance]:
        """Every pair of storage prices at each site, as arguments of `costs`."""
        hydro_prices = self.settings.hydro_prices if hydro else ["none"]
        return list(product([om], miles, self.settings.battery_prices, hydro_prices))

    def solve(
        self, generation_mw: Floats, demand_mw: Floats, instances: list[Instance]
    ) -> pd.DataFrame:
        """A row of sizes, costs and shares of the demand for each instance."""
        sizer = IslandSizer(generation_mw, demand_mw, gap=self.settings.gap)
        hours, demand = demand_mw.shape[-1], sizer.scenarios.demand_mw
        rows = [_summary(sizer.size(self.costs(*key, hours)), demand) for key in instances]
        return pd.DataFrame(instances, columns=KEYS).join(pd.DataFrame(rows))

    def with_hydro_om(self, per_kwh: float) -> "Experiment":
        """The same experiment at another O&M price of pumped hydro."""
        system = self.settings.system.model_copy(update={"hydro_om_per_kwh": per_kwh})
        return Experiment(self.settings.model_copy(update={"system": system}))

    def without_stores(
        self, generation_mw: Floats, demand_mw: Floats, instances: list[Instance]
    ) -> pd.DataFrame:
        """As `solve`, with both stores ruled out. Instances then differ in name only."""
        costs = self.costs(*instances[0], demand_mw.shape[-1])
        costs = replace(costs, battery_limits=FORBIDDEN, hydro_limits=FORBIDDEN)
        sizer = IslandSizer(generation_mw, demand_mw, gap=self.settings.gap)
        row = _summary(sizer.size(costs), sizer.scenarios.demand_mw)
        return pd.DataFrame(instances, columns=KEYS).assign(**row)


def _summary(plan: IslandSizing, demand: Floats) -> dict[str, Any]:
    run, trace = plan.operation, 1e-3 * demand.mean()
    # What one store hands to the other reaches the demand only once.
    stored = np.minimum(run.discharge_mw.sum(axis=0), run.line_mw[1]).mean() / demand.mean()
    diesel = run.diesel_mw.mean() / demand.mean()
    battery, hydro = plan.battery_mwh > trace, plan.hydro_mwh > trace
    return {
        "built": ["none", "battery", "hydro", "both"][battery + 2 * hydro],
        **plan.design._asdict(),
        **plan.cost_parts,
        "total": plan.total_cost,
        "lower_bound": plan.lower_bound,
        "storage_mwh": plan.battery_mwh + plan.hydro_mwh,
        "storage_mw": plan.battery_mw + plan.hydro_mw,
        "storage": plan.cost_parts["battery"] + plan.cost_parts["hydro"],
        "direct_share": 1 - stored - diesel,
        "stored_share": stored,
        "diesel_share": diesel,
    }


def mean_costs(results: pd.DataFrame, by: str) -> pd.DataFrame:
    """Mean costs with a column for each value of `by`, laid out like the thesis's Table 2.3."""
    means = (
        results.groupby(by, sort=False)[[*COST_PARTS, "total"]].mean().rename(columns=COST_LABELS)
    )
    means["Diesel's share"] = means["Diesel"] / means["Total"]
    return means.T.rename_axis(index="cost", columns=None)


def with_share_unit(costs: pd.DataFrame) -> pd.DataFrame:
    """A table of `mean_costs`, whose one row that is not in dollars says so."""
    return costs.rename(index={"Diesel's share": "Diesel's share (a ratio)"})


def spread(results: pd.DataFrame, column: str, by: str) -> float:
    """How far the highest group's mean lies above the lowest's; NaN if there is nothing."""
    means = results.groupby(by)[column].mean()
    return means.max() / means.min() - 1 if means.min() > 0 else np.nan


def with_hydro(results: pd.DataFrame) -> pd.DataFrame:
    """The instances whose prices and load build pumped hydro at one site or more."""
    others = [results[key] for key in ("load", "om", "battery_price", "hydro_price")]
    return results[results.built.isin(["hydro", "both"]).groupby(others).transform("any")]


def scale_words(scenarios: Floats) -> str:
    """What a figure says of a sample that is smaller than the thesis's."""
    count, hours = scenarios.shape
    words = f"{count} scenarios of {hours:,} hours; the thesis has 10 of 8,760"
    return words if count < 10 or hours < 8760 else ""


def count_built(results: pd.DataFrame) -> list[int]:
    """How many instances build a battery, pumped hydro, and both."""
    kinds = ["battery", "both"], ["hydro", "both"], ["both"]
    return [int(results.built.isin(kind).sum()) for kind in kinds]


def whole_years(series: pd.Series) -> Floats:
    """An observed series as scenarios of 8,760 hours; a remainder is dropped."""
    return series.to_numpy()[: len(series) // 8760 * 8760].reshape(-1, 8760)
