"""The rules for the section `tariffs` of params.yaml."""

from dataclasses import fields
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Discriminator, Field, Tag, create_model, model_validator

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
from storagelab.studies.planning import tariff


class PriceFile(Source):
    """A series of prices, times a factor, plus the fees and taxes on each kWh."""

    factor: float = 1
    add_per_kwh: float = 0


def _kind(price: Any) -> str:
    if isinstance(price, dict | PriceFile):
        return "file"
    return "periods" if isinstance(price, list) else "number"


Price = Annotated[
    Annotated[float, Tag("number")]
    | Annotated[list[dict[str, Any]], Tag("periods")]
    | Annotated[PriceFile, Tag("file")],
    Discriminator(_kind),
]
Sizes = Annotated[list[Positive], Field(min_length=1)] | None


# Every argument of `Tariff` is a key, and is checked there. Null is its default, but for the hour.
TERMS: dict[str, Any] = {
    field.name: (Any, field.default if field.name == "published_hour" else None)
    for field in fields(tariff.Tariff)
    if field.name not in tariff.PRICES
}
if TYPE_CHECKING:
    Terms = Strict
else:
    Terms = create_model("Terms", __base__=Strict, **TERMS)


class Tariff(Terms):
    buy: Price | None = None
    sell: Price | None = None
    urdb: OwnPath | None = None
    ignore: list[str] = Field([])
    power_factor: Efficiency = 1

    @property
    def terms(self) -> dict[str, Any]:
        """The arguments of the library's `Tariff` that are given, but for the two prices."""
        return {x: getattr(self, x) for x, (_, unset) in TERMS.items() if getattr(self, x) != unset}

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.urdb and (self.buy is not None or "demand_per_kw_month" in self.terms):
            raise ValueError("`urdb` has its own prices; set buy and demand_per_kw_month to null")
        if not self.urdb and None in (self.buy, self.sell):
            raise ValueError("give both `buy` and `sell`, or a rate's file as `urdb`")
        return self


Fade = Annotated[float, Field(gt=0, le=0.5)]


class Warranty(Strict):
    years: Positive
    cycles: Positive
    depth: Efficiency
    end_of_life_fade: Fade
    calendar_years: Positive | None = None


class Datasheet(Strict):
    cycles: Positive
    depth: Efficiency
    calendar_years: Positive
    end_of_life_fade: Fade | None = None


class Battery(Strict):
    cost_per_kwh: NonNegative
    round_trip_efficiency: Efficiency
    min_soc: Share
    max_soc: Share
    warranty: Warranty | None = None
    datasheet: Datasheet | None = None

    @model_validator(mode="after")
    def _one_life(self) -> Self:
        if (self.warranty is None) == (self.datasheet is None):
            raise ValueError("give one of `warranty` and `datasheet`, and set the other to null")
        return self


class Quote(Strict):
    name: str | int
    energy_kwh: Positive
    power_kw: Positive
    price: Positive


class Section(Strict):
    load: Source | None
    pv: Source | None
    tariff: Tariff
    currency: Annotated[str, Field(min_length=1, max_length=5)]
    battery: Battery
    money: Money
    energy_kwh: Sizes
    power_kw: Sizes
    quotes: list[Quote] | None = None
    lookahead_hours: Positive | None = None
    feeder: OwnPath | None


class Params(Shared):
    """All that notebook 12 reads."""

    tariffs: Section
