"""The virtual power plant of notebooks 02 and 03."""

from typing import Annotated, Literal

from pydantic import Field

from storagelab.inputs.params.base import Count, NonNegative, Strict

Bus = Annotated[int, Field(ge=0)]


class Site(Strict):
    bus: Bus
    profile: Literal["wind_1", "wind_2", "wind_3", "wind_4", "pv_1", "pv_2", "pv_3"]
    rated_kw: NonNegative


class Section(Strict):
    feeder: str
    homes_per_bus: Count
    generators: list[Site]
