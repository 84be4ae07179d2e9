"""The tables of Costa (2015) checked against each other, for notebook 08."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from community.case_figures import TECHNOLOGIES, ByTechnology
from community.street import Street
from storagelab import size_community_storage
from storagelab.core.checks import Floats
from storagelab.report.results import Report
from storagelab.report.text import say


def class_prices(
    report: Report, classes: pd.DataFrame, units: pd.DataFrame, eur_per_usd: float
) -> None:
    def rebuilt_price(technology: str, unit_list: str) -> float:
        """The sum of a class's units. One that no vendor offers is made of the largest that fit."""
        total, offered = 0, units.usd_per_kw[technology]
        for left in map(int, unit_list.split()):
            for size in offered.index[::-1]:
                count, left = divmod(left, size)
                total += count * size * offered[size] * eur_per_usd
        return total

    prices = classes[["units"]].replace(" ", " + ", regex=True).rename_axis("class")
    for t, name in TECHNOLOGIES.items():
        prices[f"{name}, printed"] = classes[f"{t}_eur"]
        prices[f"{name}, rebuilt"] = [rebuilt_price(t, listed) for listed in classes.units]
    price_gap = {
        t: prices[f"{n}, printed"] - prices[f"{n}, rebuilt"] for t, n in TECHNOLOGIES.items()
    }
    mispriced = {t: gap.index[gap.abs() > 1].tolist() for t, gap in price_gap.items()}
    if report.about_paper:
        report.table(
            prices,
            "class_prices",
            f"The thesis's price list in €, rebuilt at {eur_per_usd:.4f} €/$. The two part in "
            "Li-ion "
            f"class {', '.join(map(str, mispriced['li_ion']))}, which repeats the price of "
            "class 275, "
            "and in the lead-acid units of 100 and 200 kW, on which the larger classes build.",
            units={"class": "kW", "*": "€"},
        )


def misplaced_sizes(report: Report, printed: pd.DataFrame, rebuilt: ByTechnology) -> None:
    tables = printed[["size", "size_class"]].assign(rebuilt_class=rebuilt["li_ion"].size_class)
    for t in TECHNOLOGIES:
        tables[[f"{t}_eur", f"rebuilt_{t}_eur"]] = np.c_[printed[f"{t}_eur"], rebuilt[t].eur]
    misplaced = tables[tables.size_class != tables.rebuilt_class]
    if report.about_paper:
        report.table(
            misplaced.rename(columns=lambda name: name.replace("_eur", " (€)").replace("_", " ")),
            "misplaced_sizes",
            f"From the printed sizes, {len(tables) - len(misplaced)} of the {len(tables)} printed "
            "classes are the smallest that holds the size. These are the rest.",
            units={"size|*class": "kWh"},
        )


def italian_tables(report: Report, printed: pd.DataFrame, classes: pd.DataFrame) -> None:
    italy_printed = printed.loc["italian"]
    investment = classes.loc[italy_printed.size_class].set_axis(italy_printed.index)
    cycled_in_ten_years = investment.li_ion_eur / italy_printed.li_ion_levelised_investment
    lead_net = italy_printed.levelised_benefit - investment.lead_acid_eur / (
        cycled_in_ten_years / 2
    )
    lead_gap = (lead_net - italy_printed.lead_acid_net).abs()
    li_net = italy_printed.levelised_benefit - italy_printed.li_ion_levelised_investment
    li_gap = (li_net - italy_printed.li_ion_net).abs()
    if report.about_paper:
        say(
            f"The Li-ion “LCOE” equals benefit less investment to within {li_gap.max():.4f} "
            "€/kWh. The "
            f"lead-acid table follows to within 3 cents in {(lead_gap <= 0.03).sum()} of 56 cases, "
            "and is "
            f"up to {lead_gap.max():.2f} €/kWh away in the others."
        )


def implied_cycling(printed: pd.DataFrame, classes: pd.DataFrame, setting: str) -> pd.Series:
    """The energy that each of the thesis's batteries cycles in a year."""
    rows = printed.loc[setting]
    eur = classes.loc[rows.size_class].set_axis(rows.index)
    if setting == "italian":
        return eur.li_ion_eur / rows.li_ion_levelised_investment / 10
    return (2 * eur.lead_acid_eur - eur.li_ion_eur) / (rows.li_ion_net - rows.lead_acid_net) / 10


def _factors(street: Street, theirs: pd.Series, per_year: float) -> Floats:
    """The factors on homes and on PV that fit that energy best."""
    series = street.net_kwh(0), street.pv_kwh
    swings = {
        n: [size_community_storage(x, n).charge_kwh for x in series]
        for n in theirs.index.unique("steps")
    }

    def misfit(x: Floats) -> Floats:
        ours = [abs(x[0] * swings[n][0] - x[1] * pv * swings[n][1]).sum() for n, pv in theirs.index]
        return np.log(per_year * np.array(ours) / theirs)

    return least_squares(misfit, [1, 1], bounds=(0.1, 10)).x.round(2)


def sizes_explained(
    report: Report, streets: Mapping[str, Street], cycling: Mapping[str, pd.Series], per_year: float
) -> pd.DataFrame:
    """The factors on each setting's homes and PV at which it cycles the energy in `cycling`."""
    factors = {s: _factors(street, cycling[s], per_year) for s, street in streets.items()}
    fitted = pd.DataFrame(factors, ["homes", "PV"]).rename_axis("factor on")
    report.table(
        fitted,
        "sizes_explained",
        "What our homes and our PV must be multiplied by to cycle as much as the thesis's. The two "
        "settings are fitted apart, and should agree on the homes.",
        units="-",
    )
    return fitted


def cut_in_investment(report: Report, printed: pd.DataFrame, outcomes: pd.DataFrame) -> None:
    """By how much the investment must fall, in each variant, for a kWh to cost the retail price."""
    retail = -printed.li_ion_net["dutch"].max() / 2

    def cut(benefit: pd.Series, investment: pd.Series) -> float:
        return 100 * (1 - (retail + benefit) / investment).min()

    variants = outcomes.groupby(["reading", "kind"], sort=False)
    cuts = variants.apply(lambda rows: cut(rows.benefit, rows.investment)).rename("cut")
    own = cut(printed.levelised_benefit, printed.li_ion_levelised_investment)
    caption = (
        "The cut in the Li-ion investment that brings the best case's net cost down to the retail "
        f"price. The thesis puts its best net cost at about twice that price, so we take "
        f"€{retail:.2f}/kWh. Its own Italian tables then give {own:.0f}%."
    )
    report.table(cuts, "cut_in_investment", caption, 2, units="%")
