"""The rules for the section `island` of params.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from island_series.params import EL_HIERRO
from island_series.params import Section as IslandSeriesSection
from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import Count, Efficiency, NonNegative, Positive, Strict

Several = Annotated[list[NonNegative], Field(min_length=2)]


class Price(Strict):
    per_kwh_year: NonNegative
    per_kw_year: NonNegative


class Loads(Strict):
    low: Positive
    moderate: Positive
    high: Positive


class Limits(Strict):
    min_mwh: NonNegative
    max_mwh: NonNegative | None
    min_mw: NonNegative
    max_mw: NonNegative | None
    min_level_mwh: NonNegative
    minimums_if_built: bool


class System(Strict):
    hydro_om_per_kwh: NonNegative
    diesel_per_kwh: Positive
    line_per_kw_mile_year: NonNegative
    line_miles: Positive
    battery_round_trip: Efficiency
    hydro_round_trip: Efficiency
    battery_fixed_per_year: NonNegative
    hydro_fixed_per_year: NonNegative
    battery_limits: Limits
    hydro_limits: Limits


class Section(Strict):
    scenarios: Count
    more_scenarios: Annotated[list[Count], Field(min_length=2, max_length=2)]
    days_per_month: Annotated[int, Field(ge=1, le=31)]
    batches: Annotated[int, Field(ge=2)]
    gap: Annotated[float, Field(ge=1e-5, le=0.1)]
    solver: Literal["highs", "glpk"]
    state_mw: Positive
    load_means_mw: Loads
    battery_prices: Annotated[dict[str, Price], Field(min_length=1)]
    hydro_prices: Annotated[dict[str, Price], Field(min_length=1)]
    battery_om_per_kwh: Several
    hydro_miles: Several
    system: System
    source: Literal["el_hierro"] | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.scenarios < self.more_scenarios[0] < self.more_scenarios[1]:
            raise ValueError("more_scenarios must rise, and lie above scenarios")
        if max(self.hydro_miles) > self.system.line_miles:
            raise ValueError("hydro_miles must lie within system.line_miles")
        return self

    @property
    def downloads(self) -> list[str]:
        """The files of data/sources/ that these parameters need."""
        return [name for names in EL_HIERRO.values() for name in names] if self.source else []


class Params(Shared):
    """All that notebook 05 reads."""

    island_series: IslandSeriesSection
    island: Section
