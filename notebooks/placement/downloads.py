"""The prices that the paper names, from data/sources/."""

import warnings

import numpy as np
import pandas as pd

from placement.params import IBERIAN_PRICES
from storagelab import InputError
from storagelab.inputs.downloads import downloaded, whole_year


def iberian_prices_2008() -> pd.Series:
    """The Spanish zone's hourly day-ahead prices of 2008, in €/MWh."""
    (path,) = downloaded([IBERIAN_PRICES])
    import rdata  # only this profile needs it

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # of R's classes, which we do not use
            days = np.asarray(rdata.read_rda(path)["ldat"]["precio"]["data"], dtype=float)
    except (KeyError, ValueError, TypeError, NotImplementedError) as error:
        raise InputError(f"{path} is not OMEL's prices in R's format: {error!r}") from None
    if days.shape != (731, 24):
        raise InputError(f"{path} must hold 731 days of 24 prices, not {days.shape}")
    hours = pd.date_range("2008", periods=days.size, freq="h")
    return whole_year(pd.DataFrame({"price": days.ravel()}, hours), 2008, IBERIAN_PRICES).price
