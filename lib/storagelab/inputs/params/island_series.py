"""The island's wind and load, for notebooks 05 to 07."""

from storagelab.inputs.params.fields import Source, Strict


class Section(Strict):
    wind: Source | None
    load: Source | None
    rescale_own: bool
