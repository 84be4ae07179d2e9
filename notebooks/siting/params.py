"""The rules for the section `siting` of params.yaml."""

from typing import Annotated

from pydantic import Field

from plant.params import Section as PlantSection
from storagelab.inputs.params import Shared, as_shipped
from storagelab.inputs.params.fields import Count, NonNegative, Positive, Strict


class Section(Strict):
    first_day: Count
    days: Count
    shuffles: Annotated[int, Field(ge=2)]
    energy_kwh: Positive
    rating_kva: Positive
    fine_per_mwh: Positive
    band_pu: Positive
    tie_pu: NonNegative
    levels: Annotated[int, Field(ge=3, le=10_000)]
    real_feeder_hours: Count = as_shipped("siting.real_feeder_hours")


class Params(Shared):
    """All that notebook 04 reads."""

    plant: PlantSection
    siting: Section
