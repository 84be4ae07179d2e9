"""The rules for the section `planning` of params.yaml."""

from typing import Annotated, Literal

from pydantic import Field

from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import (
    Efficiency,
    NonNegative,
    OwnPath,
    Positive,
    Source,
    Strict,
)


class Fine(Strict):
    shape: Literal["linear", "quadratic", "cubic"]
    per_mwh: Positive


class Battery(Strict):
    cost_per_kwh: NonNegative
    kw_per_kwh: Positive
    efficiency: Efficiency


class Money(Strict):
    """The fields of `Investment`, but for the price of a kWh."""

    cost_per_kw: NonNegative = 0
    fixed_cost: NonNegative = 0
    upkeep_per_kwh_year: NonNegative = 0
    discount_rate: Annotated[float, Field(ge=0, le=0.9)] = 0.08
    price_escalation: Annotated[float, Field(ge=-0.2, le=0.2)] = 0
    subsidy: NonNegative = 0
    subsidy_share: Annotated[float, Field(ge=0, le=0.99)] = 0


class Section(Strict):
    feeder: OwnPath | None = None
    load: Source
    fine: Fine
    battery: Battery
    money: Money = Money()
    sizes_kwh: Annotated[list[Positive], Field(min_length=1)] | None
    candidate_buses: Annotated[list[int], Field(min_length=1)] | None
    band_pu: Annotated[float, Field(gt=0, lt=1)]


class Params(Shared):
    """All that notebook 11 reads."""

    planning: Section
