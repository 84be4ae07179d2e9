"""The rules for the section `technologies` of params.yaml."""

from typing import Annotated

from pydantic import Field

from storagelab.inputs.params import Shared
from storagelab.inputs.params.fields import Count, NonNegative, Strict


class Section(Strict):
    discount_rate: Annotated[float, Field(ge=0, lt=1)]
    charging_price_per_kwh: NonNegative
    draws: Count


class Params(Shared):
    """All that notebook 01 reads."""

    technologies: Section
