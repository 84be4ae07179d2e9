"""Sunlight on a tilted panel, from that on the ground."""

import numpy as np
import pandas as pd

from storagelab.core.checks import Floats

SOLAR_CONSTANT = 1367.0  # W/m²


def on_tilted_panel(ghi: pd.Series, latitude: float, longitude: float, tilt: float) -> Floats:
    """W/m² on a panel that faces south, from global horizontal irradiance stamped in UTC.

    The diffuse share is that of Erbs, Klein and Duffie (1982). It comes evenly from the sky, and
    the ground reflects a fifth. Angles are in degrees; the equation of time is neglected.
    """
    time, total = pd.DatetimeIndex(ghi.index), ghi.to_numpy()
    season = 2 * np.pi * time.day_of_year.to_numpy() / 365
    declination = np.radians(23.45) * np.sin(season + 2 * np.pi * 284 / 365)
    hour_angle = np.radians(15 * (time.hour + time.minute / 60 - 12).to_numpy() + longitude)

    def facing(degrees: float) -> Floats:
        """The cosine of the sun's angle to level ground at this latitude."""
        angle = np.radians(degrees)
        daily = np.cos(angle) * np.cos(declination) * np.cos(hour_angle)
        return np.sin(angle) * np.sin(declination) + daily

    ground, panel = np.maximum(facing(latitude), 0.065), np.maximum(facing(latitude - tilt), 0)
    clear = total / (SOLAR_CONSTANT * (1 + 0.033 * np.cos(season)) * ground)
    between = np.polyval([12.336, -16.638, 4.388, -0.1604, 0.9511], clear)
    diffuse = np.select(
        [ground <= 0.065, clear <= 0.22, clear <= 0.8], [1, 1 - 0.09 * clear, between], 0.165
    )
    sky = (1 + np.cos(np.radians(tilt))) / 2
    return total * ((1 - diffuse) * panel / ground + diffuse * sky + 0.2 * (1 - sky))
