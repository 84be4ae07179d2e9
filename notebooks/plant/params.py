"""The rules for the section `plant` of params.yaml."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from storagelab.inputs.feeders import SHIPPED
from storagelab.inputs.params.fields import (
    Count,
    NonNegative,
    OwnPath,
    Positive,
    Share,
    Source,
    Strict,
)

IESO = "ieso-output-2016.csv"
Bus = Annotated[int, Field(ge=0)]


class Search(Strict):
    """The genetic search of notebooks 02 and 03."""

    population: Annotated[int, Field(ge=2)]
    generations: Count
    crossover: Share
    mutation: Share
    tolerance: Share
    patience: Count


class Site(Strict):
    bus: Bus
    profile: Literal["wind_1", "wind_2", "wind_3", "wind_4", "pv_1", "pv_2", "pv_3"]
    rated_kw: NonNegative


class OwnSite(Strict):
    bus: Bus
    output: Source


def _kind(site: Any) -> str:
    return "own" if isinstance(site, dict) and "output" in site else "shipped"


AnySite = Annotated[
    Annotated[Site, Tag("shipped")] | Annotated[OwnSite, Tag("own")], Discriminator(_kind)
]


class Section(Strict):
    feeder: OwnPath
    load: Source | None
    homes_per_bus: Count
    generators: list[AnySite]
    source: Literal["ieso"] | None = None
    industrial_above_kw: Positive | None = None

    @model_validator(mode="after")
    def _one_calendar(self) -> Self:
        if any(isinstance(site, OwnSite) == (self.load is None) for site in self.generators):
            raise ValueError(
                "load and generators must cover the same days, so give your own series for all "
                "(`load`, and `output` for each generator, or `generators: []`) or for none"
            )
        if self.source and self.load is not None:
            raise ValueError("`source` replaces the shipped profiles, so it cannot go with `load`")
        return self

    @property
    def is_own(self) -> bool:
        """Whether the feeder or the series are the user's."""
        return self.load is not None or self.feeder not in SHIPPED

    @property
    def downloads(self) -> list[str]:
        """The files of data/sources/ that these parameters need."""
        return [IESO] if self.source else []
