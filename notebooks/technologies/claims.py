"""How each claim of notebook 01 follows from the surveys' printed tables."""

import pandas as pd

from storagelab.report.judging import Finding, MainResults, Tables, claim, note, paragraph
from technologies.survey import select

COST_RANGES, OFFERS = "table_1.2_sevgen_cost_ranges", "table_b-25_costa_vendor_offers"
MORE_OFFERS = [f"table_b-{number}_costa_vendor_offers" for number in (26, 30, 31)]
COMPILED = "The thesis takes this table from Mongird et al. (2019), and no model uses these cells."


def printed(tables: Tables, work: str, **more: object) -> pd.DataFrame:
    return select(tables.published("technologies"), work=work, **more)


# Korjani


@claim(evidence="fig_1.1_korjani_installed_storage")
def pumped_hydro_share(tables: Tables) -> float:
    return tables["fig_1.1_korjani_installed_storage"]["share (%)"][0]


@claim(evidence="fig_1.1_korjani_installed_storage")
def other_shares(tables: Tables) -> pd.Series:
    return tables["fig_1.1_korjani_installed_storage"]["share (%)"][1:]


@claim(evidence="properties_2016_and_2030")
def sodium_sulphur_density(tables: Tables) -> Finding:
    rows = printed(tables, "Korjani 2019", quantity="energy density", year=2016).set_index(
        "subject"
    )
    density = rows.low + rows.high
    ratio = density["Sodium-sulphur"] / density["Lead-acid"]
    return Finding(ratio, note="That is between the middles of the survey's ranges.")


@note("Korjani 2019, section 1.2.3.1", evidence="table_1.7_korjani_vanadium_flow")
def vanadium_efficiency(tables: Tables) -> str:
    rows = printed(
        tables, "Korjani 2019", subject="Vanadium flow", quantity="round-trip efficiency"
    )
    return (
        "The text gives vanadium flow batteries over 85%, and Table 1.7, from another source, up "
        "to {:g}% in 2016 and {:g}% in 2030. We use the table.".format(*rows.high)
    )


# Sevgen


def battery_totals(tables: Tables) -> pd.Series:
    return tables["fig_1.5_sevgen_cost_components"].sum(axis=1, numeric_only=True)


def bulk(tables: Tables, technology: str) -> pd.DataFrame:
    return select(tables["bulk_storage_check"], technology=technology)


@claim(evidence="fig_1.5_sevgen_cost_components")
def battery_totals_per_kw(tables: Tables) -> pd.Series:
    return battery_totals(tables)


@claim(evidence=COST_RANGES)
def battery_totals_per_kwh(tables: Tables) -> pd.Series:
    return battery_totals(tables) / 4


@claim(evidence="bulk_storage_check")
def pumped_hydro_per_kwh(tables: Tables) -> pd.Series:
    return bulk(tables, "Pumped hydro")["per kW over 16 h"]


@claim(evidence="bulk_storage_check")
def compressed_air_per_kwh(tables: Tables) -> Finding:
    rows = bulk(tables, "Compressed air")
    remark = f"The printed range fits {rows['implied hours'].mean():.1f} hours. {COMPILED}"
    return Finding(rows["per kW over 16 h"], note=remark)


@claim(evidence="bulk_storage_check")
def bulk_capital_unit(tables: Tables) -> Finding:
    rows = tables["bulk_storage_check"]
    excess = rows["capital cost"] / rows["project cost per kWh"]
    return Finding(
        (excess <= 1).all(),
        f"{excess.min():.0f} to {excess.max():.0f} times the project cost",
        f"These entries equal the totals per kW, so their unit is $/kW. {COMPILED}",
    )


@claim(evidence="annual_costs")
def li_ion_annual_costs(tables: Tables) -> pd.Series:
    return select(tables["annual_costs"], technology="Li-ion")["project / life"]


@claim(evidence="annual_costs")
def pumped_hydro_annual_costs(tables: Tables) -> pd.Series:
    return select(tables["annual_costs"], technology="Pumped hydro")["project / life"]


@note("Sevgen 2021, Table 2.1 and (2.1)", evidence="annual_costs")
def annual_costs(tables: Tables) -> str:
    rates = select(tables["annual_costs"], case="minimum").set_index(["technology", "per"])
    years = {
        kind: rates.project[kind, "kW"] / (rates.published[kind] * [1, hours]).sum()
        for kind, hours in (("Li-ion", 4), ("Pumped hydro", 16))
    }
    return (
        "The thesis does not say how it annualises. A plant that pays both rates repays its "
        f"project cost in {years['Li-ion']:.0f} years for Li-ion, the life that the thesis gives "
        f"it, and in {years['Pumped hydro']:.0f} for pumped hydro, where interest may account for "
        "the longer life. Each rate alone is the project cost over twice as long."
    )


# Costa. A restored cell would pass the check that restored it, so only legible ones count.


def legible(tables: Tables) -> pd.DataFrame:
    rows = printed(tables, "Costa 2015", reading="as printed")
    rows = rows[rows.table.str.startswith("Table B")]
    return rows.pivot(index=["table", "case"], columns="quantity", values="low")


def agree(gap: pd.Series, rounding: float) -> Finding:
    met = gap.dropna().abs() <= rounding
    return Finding(
        met.all(), f"true of {met.sum()} of {len(met)} legible columns in the four tables"
    )


@claim(evidence=OFFERS, also=MORE_OFFERS)
def plant_totals(tables: Tables) -> Finding:
    offers = legible(tables)
    items = offers.filter(regex="equipment|installation|contractor|engineering|contingency")
    return agree(items.sum(axis=1, skipna=False) - offers["plant cost"], 3.5)


@claim(evidence=OFFERS, also=MORE_OFFERS)
def plant_costs_per_kw(tables: Tables) -> Finding:
    offers = legible(tables)
    return agree(offers["plant cost"] / offers["power rating"] - offers["plant cost per kW"], 0.5)


@note("Costa 2015, Table B-25", evidence=OFFERS)
def usable_energy(tables: Tables) -> str:
    offers = legible(tables)
    gap = offers["nominal energy"] * offers["depth of discharge"] / 100 - offers["usable energy"]
    return (
        f"In {(gap.abs() > 1).sum()} of {gap.count()} offers the usable energy is not the nominal "
        "energy times the depth of discharge. The tables are the handbook's, which Costa reprints, "
        "and he does not use these cells."
    )


@note("Costa 2015, section 2.2.1", evidence="table_2.3_costa_duty_cycles")
def arbitrage_duration(tables: Tables) -> str:
    row = printed(tables, "Costa 2015", subject="Arbitrage", quantity="discharge time").iloc[0]
    return (
        f"The text gives arbitrage under an hour of discharge, and Fig. 2.3, from another source, "
        f"{row.low:g} to {row.high:g} hours. We use the table."
    )


@paragraph("Three surveys of storage")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    costs = tables["levelised_cost"].query("year == 2016").drop(columns="year")
    winners = costs.set_index("application").idxmin(axis=1)
    checks = [row.agrees for row in found if row.about == "arithmetic"]
    return [
        f"No technology is cheapest for every job: at the surveys' central values for 2016, "
        f"{winners.nunique()} of them share the {len(winners)} applications."
        if winners.nunique() > 1
        else f"At central values for 2016, {winners.iloc[0]} is cheapest for every job.",
        f"The tables are background facts, so we only check their arithmetic: {sum(checks)} of "
        f"{len(checks)} checks hold.",
    ]
