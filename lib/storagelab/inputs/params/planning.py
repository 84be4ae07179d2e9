"""Notebook 11."""

from typing import Annotated, Literal

from pydantic import Field

from storagelab.inputs.params.base import Efficiency, NonNegative, OwnPath, Positive, Source, Strict


class Fine(Strict):
    shape: Literal["linear", "quadratic", "cubic"]
    per_mwh: Positive


class Battery(Strict):
    cost_per_kwh: NonNegative
    kw_per_kwh: Positive
    efficiency: Efficiency


class Section(Strict):
    feeder: OwnPath
    load: Source
    fine: Fine
    battery: Battery
    sizes_kwh: Annotated[list[Positive], Field(min_length=1)] | None
    candidate_buses: Annotated[list[int], Field(min_length=1)] | None
    band_pu: Annotated[float, Field(gt=0, lt=1)]
