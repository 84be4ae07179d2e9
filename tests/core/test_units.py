"""A stated unit is the unit."""

import pytest

from storagelab.core.units import stated_unit

STATED = {
    "Imported from Grid (Wh)": "Wh",
    "E1 [kWh]": "kWh",
    "E1 kWh": "kWh",
    "KWH used": "kWh",
    "Usage(kWh)": "kWh",
    "Verbrauch in kWh": "kWh",
    "Leistung in W": "W",
    "Power / kW": "kW",
    "load_mw": "MW",
    "PV 5 kW [Wh]": "Wh",
    "Q [kvarh]": "kvarh",
    "G [W/m²]": "W/m2",
    "irradiance_w_per_m2": "W/m2",
    "Price [€/MWh]": "€/MWh",
    "Preis ct/kWh": "ct/kWh",
    "buy_per_kwh": "per kWh",
    "Use [k Wh]": "kWh",
    "Use (kW h)": "kWh",
    "Use （Wh）": "Wh",
    "Energy (kW.h)": "kWh",
    "Energy kW-hr": "kWh",
    "Energy (kW·h)": "kWh",
    "Use (kilowatt hours)": "kWh",
    "Use (Watt hours)": "Wh",
    "Demand (Watts)": "W",
    "Last (kWh/15min)": "kWh",
    "activeEnergyWh": "Wh",
    "Spot (Euro/MWh)": "EUR/MWh",
    "Price p/kWh": "ct/kWh",
    "Preis [Rp./kWh]": "ct/kWh",
    "Energy (x1000 kWh)": None,
    "Load kW high": "kW",
    "Phase W": None,
    "PV 5 kW": None,
    "Yield kWh/kWp": None,
    "Load [mW]": None,
    "Load [kW] [kWh]": None,
    None: None,
}


@pytest.mark.parametrize("name", STATED)
def test_the_unit_that_a_name_states(name):
    assert stated_unit(name) == STATED[name]
