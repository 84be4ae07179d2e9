"""The rules for the section `sardinia` of params.yaml."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from island_series.params import Section as IslandSeriesSection
from storagelab.inputs.params import Shared, as_shipped
from storagelab.inputs.params.fields import (
    Count,
    Efficiency,
    NonNegative,
    OwnPath,
    Positive,
    Share,
    Strict,
)

Gap = Annotated[float, Field(ge=1e-4, le=0.1)]


class PlantKind(Strict):
    min_share: Share
    ramp_percent_per_minute: Positive
    start_per_mw: NonNegative
    lead_hours: Annotated[int, Field(ge=0)]
    om_per_mwh: NonNegative
    no_load_per_mw_hour: NonNegative


class StoreKind(Strict):
    per_kwh_year: NonNegative
    per_kw_year: NonNegative
    om_per_kwh: NonNegative
    round_trip: Efficiency
    max_mwh: NonNegative
    max_mw: NonNegative
    smallest_mwh: NonNegative


class Stores(Strict):
    battery: StoreKind
    hydro: StoreKind


class Horizon(Strict):
    kept: Count
    planned: Count

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.kept > self.planned:
            raise ValueError("no more hours can be kept than are planned")
        return self


class Section(Strict):
    grid: OwnPath
    synthetic: bool
    months: Annotated[list[Annotated[int, Field(ge=1, le=12)]], Field(min_length=1)]
    days_per_month: Annotated[int, Field(ge=1, le=31)]
    reading_days: Annotated[int, Field(ge=1, le=31)] = as_shipped("sardinia.reading_days")
    reconstruction_days: Annotated[int, Field(ge=1, le=31)] = as_shipped(
        "sardinia.reconstruction_days"
    )
    gap: Gap
    window_gap: Gap
    horizons: Annotated[list[Horizon], Field(min_length=2)]
    horizon_days: Count
    solver: Literal["highs", "glpk"]
    plants: dict[str, PlantKind]
    stores: Stores
    max_sites: Annotated[int, Field(ge=0)] | None
    cyclic: bool
    line_per_kw_mile_year: NonNegative
    smallest_line_mw: NonNegative
    unserved_per_mwh: Positive
    forced_dump_per_mwh: Positive

    @model_validator(mode="before")
    @classmethod
    def _from_format_1(cls, values: Any) -> Any:
        """Such a file has `windy_days`, which no experiment reads."""
        if isinstance(values, dict):
            return {key: value for key, value in values.items() if key != "windy_days"}
        return values

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.months != sorted(set(self.months)):
            raise ValueError("months must rise")
        return self


class Params(Shared):
    """All that notebook 06 reads."""

    island_series: IslandSeriesSection
    sardinia: Section
