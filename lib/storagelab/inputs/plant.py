"""The virtual power plant that params.yaml describes, from shipped profiles or the reader's."""

import numpy as np

from storagelab.inputs.feeders import SHIPPED, read_feeder
from storagelab.inputs.own import own_path, own_series, shared_days
from storagelab.inputs.params.plant import OwnSite, Section, Site
from storagelab.inputs.shipped import derived_series
from storagelab.models.feeder import Feeder
from storagelab.models.plant import Plant, build_plant, metered_plant


def named_feeder(name: str, key: str) -> Feeder:
    """A shipped feeder, or one in data/own/."""
    return read_feeder(name if name in SHIPPED else own_path(name, key))


def read_plant(section: Section, seed: int, days: int, feeder: Feeder | None = None) -> Plant:
    """The plant over its whole period, which must be at least `days` long."""
    feeder = feeder or named_feeder(section.feeder, "plant.feeder")
    if section.load is None:
        hourly = derived_series("hourly_profiles")
        sites = [site for site in section.generators if isinstance(site, Site)]
        outputs = [(site.bus, site.rated_kw * hourly[site.profile].to_numpy()) for site in sites]
        homes, rng = hourly.filter(like="household"), np.random.default_rng(seed)
        return build_plant(feeder, homes, outputs, section.homes_per_bus, rng)
    metered = {
        f"plant.generators.{place}.output": site
        for place, site in enumerate(section.generators)
        if isinstance(site, OwnSite)
    }
    sources = {"plant.load": section.load} | {key: site.output for key, site in metered.items()}
    series = {key: own_series(source, key, "kW", "1h", days) for key, source in sources.items()}
    table = shared_days(series, days)
    outputs = [(site.bus, table[key].to_numpy()) for key, site in metered.items()]
    return metered_plant(feeder, table["plant.load"], outputs)
