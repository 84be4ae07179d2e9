"""Notebook 04."""

from typing import Annotated

from pydantic import Field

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
    real_feeder_hours: Count = 48
