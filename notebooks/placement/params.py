"""The rules for the section `placement` of params.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import Count, OwnPath, Positive, Share, Source, Strict

IBERIAN_PRICES = "omel-prices-2008-2009.rda"
Range = Annotated[list[Share], Field(min_length=2, max_length=2)]


class Unit(Strict):
    charge_kw: Positive
    discharge_kw: Positive
    capital_cost: Positive
    discount_rate: Annotated[float, Field(ge=0, lt=1)]
    life_years: Positive
    tariff_per_mwh: float


class Search(Strict):
    population: Annotated[int, Field(ge=2)]
    generations: Annotated[int, Field(ge=2)]
    mutation: Range
    crossover: Range
    diversity: Range


class Own(Strict):
    feeder: OwnPath | None
    price: Source | None
    load: Source | None
    wind: Source | None


class Section(Strict):
    substation: Literal["mv_rural", "mv_semiurb", "mv_urban", "mv_comm"]
    wind_farm: Literal["wind_1", "wind_2", "wind_3", "wind_4"]
    available_buses: Annotated[list[int], Field(min_length=1)] | None
    unit: Unit
    search: Search
    reference_every: Count
    repeats: Count
    enumerated_buses: Annotated[int, Field(ge=1, le=20)]
    own: Own
    source: Literal["omel"] | None = None

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        if self.source and self.own.price:
            raise ValueError("`source` and `own.price` both name the prices; keep one")
        return self

    @property
    def downloads(self) -> list[str]:
        """The files of data/sources/ that these parameters need."""
        return [IBERIAN_PRICES] if self.source else []


class Params(Shared):
    """All that notebook 09 reads."""

    placement: Section
