"""The rules for the section `island_solar` of params.yaml."""

from typing import Annotated

from pydantic import Field

from island.params import Section as IslandSection
from island_series.params import Section as IslandSeriesSection
from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import NonNegative, Source, Strict


class Section(Strict):
    solar: Source | None
    hydro_miles: Annotated[list[NonNegative], Field(min_length=2)]


class Params(Shared):
    """All that notebook 07 reads."""

    island_series: IslandSeriesSection
    island: IslandSection
    island_solar: Section
