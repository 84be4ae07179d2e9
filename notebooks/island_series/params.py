"""The rules for the section `island_series` of params.yaml."""

from storagelab.inputs.params.fields import Source, Strict

QUARTERS = ("Jan_Mar", "Apr_Jun", "Jul_Sep", "Oct_Dec")
EL_HIERRO = {
    year: [f"el-hierro/{quarter}_{year % 100}.csv" for quarter in QUARTERS]
    for year in (2016, 2017, 2018)
}


class Section(Strict):
    wind: Source | None
    load: Source | None
    rescale_own: bool
