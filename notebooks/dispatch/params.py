"""The rules for the section `dispatch` of params.yaml."""

from typing import Annotated

from pydantic import Field

from plant.params import Search
from plant.params import Section as PlantSection
from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import Count, Efficiency, NonNegative, Positive, Strict


class Battery(Strict):
    energy_kwh: Positive
    power_kw: Positive
    cost_per_kwh: NonNegative
    charge_efficiency: Efficiency
    discharge_efficiency: Efficiency
    initial_soc: Annotated[float, Field(ge=0.1, le=0.9)]


class Generator(Strict):
    min_kw: NonNegative
    max_kw: Positive
    ramp_up_kw: NonNegative
    ramp_down_kw: NonNegative
    cost_per_kwh: NonNegative
    switch_cost: NonNegative


class TightFeeder(Strict):
    batteries: Count
    generator: Generator
    headroom: NonNegative
    min_rating_kva: Positive


class Section(Strict):
    first_day: Count
    days: Annotated[int, Field(ge=2, le=366)]
    deviation_mwh_per_day: Positive
    fine_per_mwh: Positive
    exponential_scale_kw: Positive
    battery: Battery
    search: Search
    repeats: Annotated[int, Field(ge=2)]
    long_generations: Count
    resitings: Count
    tight_feeder: TightFeeder


class Params(Shared):
    """All that notebook 02 reads."""

    plant: PlantSection
    dispatch: Section
