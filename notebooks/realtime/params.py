"""The rules for the section `realtime` of params.yaml."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from plant.params import Bus, Search
from plant.params import Section as PlantSection
from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import Count, NonNegative, Positive, Share, Strict


class Forecast(Strict):
    horizon: Annotated[int, Field(ge=1, le=48)]
    order: Annotated[list[Annotated[int, Field(ge=0, le=24)]], Field(min_length=2, max_length=2)]
    refit_days: Annotated[int, Field(ge=14)]
    default_beta: Share
    default_ar: Share


class Shown(Strict):
    energy_kwh: Positive
    cost_per_kwh: NonNegative


class Section(Strict):
    hours: Annotated[int, Field(ge=8760)]
    deviation_mwh: Positive
    fine_per_mwh: Positive
    forecast: Forecast
    history: Annotated[int, Field(ge=0)]
    sizes_kwh: Annotated[list[Positive], Field(min_length=2)]
    prices_per_kwh: Annotated[list[NonNegative], Field(min_length=3, max_length=3)]
    kw_per_kwh: Positive
    battery_bus: Bus
    search: Search
    shown: Annotated[list[Shown], Field(min_length=1)]
    optimised: Count

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not any(self.forecast.order):
            raise ValueError("forecast.order must have an AR or an MA term")
        for name in ("sizes_kwh", "prices_per_kwh"):
            if getattr(self, name) != sorted(set(getattr(self, name))):
                raise ValueError(f"{name} must rise")
        for one in self.shown:
            if one.energy_kwh not in self.sizes_kwh or one.cost_per_kwh not in self.prices_per_kwh:
                raise ValueError(f"shown has {one}, which is not in sizes_kwh and prices_per_kwh")
        return self


class Params(Shared):
    """All that notebook 03 reads."""

    plant: PlantSection
    realtime: Section
