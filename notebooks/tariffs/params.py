"""The rules for the section `tariffs` of params.yaml."""

from typing import Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, model_validator

from planning.params import Money
from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import (
    Efficiency,
    NonNegative,
    OwnPath,
    Positive,
    Share,
    Source,
    Strict,
)


class PriceFile(Source):
    """A series of prices, times a factor, plus the fees and taxes on each kWh."""

    factor: float = 1
    add_per_kwh: float = 0


class Period(Strict):
    per_kwh: float
    hours: list[float] | None = None
    weekdays: list[str] | None = None
    months: list[int] | None = None


def _kind(price: Any) -> str:
    if isinstance(price, dict | PriceFile):
        return "file"
    return "periods" if isinstance(price, list) else "number"


Price = Annotated[
    Annotated[float, Tag("number")]
    | Annotated[list[Period], Tag("periods")]
    | Annotated[PriceFile, Tag("file")],
    Discriminator(_kind),
]
Sizes = Annotated[list[Positive], Field(min_length=1)] | None


class Tariff(Strict):
    buy: Price | None = None
    sell: Price | None = None
    demand_per_kw_month: NonNegative | list[NonNegative] | None = None
    export_limit_kw: NonNegative | None = None
    urdb: OwnPath | None = None
    ignore: list[str] = Field([])

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.urdb and not (self.buy is None and self.demand_per_kw_month is None):
            raise ValueError("`urdb` has its own prices; set buy and demand_per_kw_month to null")
        if not self.urdb and None in (self.buy, self.sell):
            raise ValueError("give both `buy` and `sell`, or a rate's file as `urdb`")
        return self


class Datasheet(Strict):
    cycles: Positive
    depth: Efficiency
    calendar_years: Positive
    end_of_life_fade: Annotated[float, Field(gt=0, le=0.5)] | None = None


class Battery(Strict):
    cost_per_kwh: NonNegative
    round_trip_efficiency: Efficiency
    min_soc: Share
    max_soc: Share
    datasheet: Datasheet


class Section(Strict):
    load: Source | None
    pv: Source | None
    tariff: Tariff
    currency: Annotated[str, Field(min_length=1, max_length=5)]
    battery: Battery
    money: Money
    energy_kwh: Sizes
    power_kw: Sizes
    lookahead_hours: Positive
    feeder: OwnPath | None


class Params(Shared):
    """All that notebook 12 reads."""

    tariffs: Section
