"""The virtual power plant that params.yaml describes, from shipped profiles or the user's."""

from dataclasses import replace

import numpy as np
import pandas as pd

from plant.params import IESO, OwnSite, Section, Site
from storagelab import read_series
from storagelab.inputs.downloads import downloaded, whole_year
from storagelab.inputs.feeders import named_feeder
from storagelab.inputs.own import own_series, shared_days
from storagelab.inputs.shipped import derived_series
from storagelab.models.feeder import Feeder
from storagelab.models.plant import Plant, build_plant, metered_plant


def ieso_2016() -> pd.DataFrame:
    """Ontario's hourly `wind` and `solar` generation of 2016, in MW."""
    (path,) = downloaded([IESO])
    columns = {name: read_series(path, name, dayfirst=True) for name in ("wind", "solar")}
    return whole_year(pd.DataFrame(columns), 2016, IESO)


def _households_only(feeder: Feeder, industrial_above_kw: float) -> Feeder:
    """Korjani (2019), section 3.4: the test feeder has lost its industrial loads."""
    kept = feeder.p_kw <= industrial_above_kw
    return replace(feeder, p_kw=kept * feeder.p_kw, q_kvar=kept * feeder.q_kvar)


def _profiles(section: Section) -> pd.DataFrame:
    """The hourly profiles of 2016. Ontario's wind and sun are taken as shares of their peaks."""
    hourly = derived_series("hourly_profiles")
    if section.source:
        ontario = ieso_2016()
        for prefix, name in (("wind_", "wind"), ("pv_", "solar")):
            for column in hourly.filter(like=prefix):
                hourly[column] = ontario[name] / ontario[name].max()
    return hourly


def read_plant(section: Section, seed: int, days: int) -> Plant:
    """The plant over its whole period. The user's series must be at least `days` long."""
    feeder = named_feeder(section.feeder, "plant.feeder")
    for place, site in enumerate(section.generators):
        feeder.position(site.bus, f"plant.generators.{place}")
    if section.load is None:
        hourly = _profiles(section)
        if section.industrial_above_kw and not section.is_own:
            feeder = _households_only(feeder, section.industrial_above_kw)
        sites = [site for site in section.generators if isinstance(site, Site)]
        outputs = [(site.bus, site.rated_kw * hourly[site.profile].to_numpy()) for site in sites]
        homes, rng = hourly.filter(like="household"), np.random.default_rng(seed)
        plant = build_plant(feeder, homes, outputs, section.homes_per_bus, rng)
        return replace(plant, start=hourly.index[0])
    metered = {
        f"plant.generators.{place}.output": site
        for place, site in enumerate(section.generators)
        if isinstance(site, OwnSite)
    }
    sources = {"plant.load": section.load} | {key: site.output for key, site in metered.items()}
    series = {key: own_series(source, key, "kW", "1h", days) for key, source in sources.items()}
    table = shared_days(series, days)
    outputs = [(site.bus, table[key].to_numpy()) for key, site in metered.items()]
    return replace(metered_plant(feeder, table["plant.load"], outputs), start=table.index[0])
