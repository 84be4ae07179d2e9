"""Notebook 07."""

from typing import Annotated

from pydantic import Field

from storagelab.inputs.params.fields import NonNegative, Source, Strict


class Section(Strict):
    solar: Source | None
    hydro_miles: Annotated[list[NonNegative], Field(min_length=2)]
