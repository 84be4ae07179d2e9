"""The rules for the section `community` of params.yaml."""

from typing import Annotated

from pydantic import Field

from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import Count, Efficiency, OwnPath, Positive, Source, Strict


class Pv(Strict):
    area_m2: Positive
    efficiency: Efficiency
    tilt_factor: Positive


class Lives(Strict):
    li_ion: Count
    lead_acid: Count


class Own(Strict):
    feeder: OwnPath | None
    load: Source | None
    irradiance: Source | None
    second_irradiance: Source | None
    up_price: Source | None
    down_price: Source | None
    day_ahead_price: Source | None


class Section(Strict):
    home_kwh_per_year: Positive
    pv: Pv
    margin: Annotated[float, Field(ge=1)]
    round_trip_efficiency: Efficiency
    max_voltage_pu: Annotated[float, Field(gt=1)]
    discount_rate: Annotated[float, Field(ge=0, lt=1)]
    life_years: Lives
    forecast_days: Annotated[int, Field(ge=1, le=60)]
    every_nth_day: Annotated[int, Field(ge=1, le=30)]
    own: Own


class Params(Shared):
    """All that notebook 08 reads."""

    community: Section
