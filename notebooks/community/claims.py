"""How each claim of notebook 08 follows from its saved tables."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from storagelab.report.judging import Finding, MainResults, Tables, claim, note, paragraph

CASE = ["setting", "steps", "pv"]
NETS = ["li_ion_net", "lead_acid_net"]
DUTCH, ITALIAN = "fig_5.8_capacity_dutch", "fig_6.4_capacity_italian"
DUTCH_NET, ITALIAN_NET = "fig_6.3_net_benefit_dutch", "fig_6.7_net_benefit_italian"
BENEFIT, GROWTH = "fig_6.8_benefit_and_investment", "growth_with_pv"


def printed(tables: Tables) -> pd.DataFrame:
    return tables.published("cases").set_index(CASE)


def cases(tables: Tables, measure: Callable[[pd.DataFrame], Any], **more: Any) -> Finding:
    """A finding on the 112 cases."""
    return tables.across("case_readings", lambda rows: measure(rows.set_index(CASE)), **more)


def sizes(tables: Tables, setting: str, measure: Callable[[Any], Any], **more: Any) -> Finding:
    """A finding on one setting's capacities, by steps (rows) and PV systems."""
    return cases(tables, lambda rows: measure(rows.capacity_kwh[setting].unstack("pv")), **more)


# Sizes


@claim(evidence="voltages")
def no_overvoltage(tables: Tables) -> Finding:
    highest = tables["voltages"]["highest (pu)"].max()
    passes = highest <= tables.params.community.max_voltage_pu
    return Finding(passes, f"at most {highest:.3f} pu", "The cable is ours.")


@claim(evidence="fig_5.6_stored_energy", also=["fig_5.7_stored_energy_3d"])
def example_swing(tables: Tables) -> Finding:
    margin, remark = tables.params.community.margin, "That is with losses; the figure has none."
    return sizes(tables, "dutch", lambda size: size[9][3] / margin, note=remark)


@claim(evidence=DUTCH)
def dutch_one_step(tables: Tables) -> Finding:
    return sizes(tables, "dutch", lambda size: size.loc[1, [1, 18]])


@claim(evidence=ITALIAN)
def italian_one_step(tables: Tables) -> Finding:
    return sizes(tables, "italian", lambda size: size.loc[1, [1, 18]])


def sizes_met(tables: Tables, setting: str, **more: Any) -> Finding:
    theirs = printed(tables)["size"][setting].unstack("pv")
    ratio = sizes(tables, setting, lambda size: (size / theirs).to_numpy().ravel()).value
    return sizes(
        tables,
        setting,
        lambda size: np.isclose(size, theirs, rtol=0.15).sum(),
        ratio=np.quantile(ratio, [0, 0.5, 1]),
        note=f"Ours are {ratio.min():.2f} to {ratio.max():.2f} times the thesis's.",
        **more,
    )


@claim(evidence=DUTCH, also=[GROWTH])
def dutch_sizes(tables: Tables) -> Finding:
    growth = tables[GROWTH].set_index("steps")
    theirs, ours = growth.thesis, growth.here
    ratio = ours / theirs
    steps = ratio.idxmax()
    explanation = (
        f"They rest on unpublished series of another shape. With {steps} steps each added PV "
        f"system adds {theirs[steps]:.1f} kWh there and {ours[steps]:.1f} here, but with "
        f"{ratio.idxmin()} it adds {theirs[ratio.idxmin()]:.1f} and {ours[ratio.idxmin()]:.1f}, "
        "so no scaling mends that."
    )
    one_factor_would_do = ratio.max() / ratio.min() < 1.15 / 0.85
    return sizes_met(tables, "dutch", explanation="" if one_factor_would_do else explanation)


@claim(evidence=ITALIAN)
def italian_sizes(tables: Tables) -> Finding:
    return sizes_met(tables, "italian")


@claim(evidence=DUTCH)
def more_pv(tables: Tables) -> Finding:
    grows = sizes(tables, "dutch", lambda size: size[18] / size[1]).value
    shown = f"{grows.min():.1f} to {grows.max():.1f} times"
    return sizes(tables, "dutch", lambda size: (size[18] > size[1]).all(), shown=shown)


@claim(evidence=DUTCH)
def more_steps(tables: Tables) -> Finding:
    def falls(size: pd.DataFrame) -> bool:
        return all((size.loc[2 * n] < size.loc[n]).all() for n in size.index if 2 * n in size.index)

    left = sizes(tables, "dutch", lambda size: size.loc[16] / size.loc[1]).value
    return sizes(tables, "dutch", falls, shown=f"by {1 - left.max():.0%} to {1 - left.min():.0%}")


@claim(evidence=DUTCH)
def three_beat_four(tables: Tables) -> Finding:
    return sizes(tables, "dutch", lambda size: (size.loc[3, 12:] < size.loc[4, 12:]).all())


@claim(evidence=ITALIAN)
def italian_larger(tables: Tables) -> Finding:
    def larger(rows: pd.DataFrame) -> pd.Series:
        return (rows.capacity_kwh["italian"] > rows.capacity_kwh["dutch"]).loc[:, 6:]

    count = cases(tables, lambda rows: larger(rows).sum()).value
    return cases(tables, lambda rows: larger(rows).mean() > 0.5, shown=f"in {count} of 40")


@claim(evidence=ITALIAN)
def italian_growth(tables: Tables) -> Finding:
    margin = tables.params.community.margin
    return sizes(tables, "italian", lambda size: (size[18][1] - size[15][1]) / 3 / margin)


@note("Costa 2015, section 6.2", evidence="promise_from_a_forecast")
def forecasts(tables: Tables) -> str:
    size = tables["promise_from_a_forecast"]
    growth = size["the whole error"] / size.perfect
    return (
        "The thesis expects forecast errors to cost imbalance charges. To avoid those with the "
        f"battery alone takes {growth.min():.1f} to {growth.max():.0f} times the capacity here."
    )


@note("Costa 2015, section 6.2", evidence="step_times")
def seasons(tables: Tables) -> str:
    size = tables["step_times"]
    unequal = 1 - size["one set of times"] / size["equal steps"]
    seasonal = 1 - size["by season"] / size["one set of times"]
    return (
        "The thesis proposes step times that follow the seasons as future work. Here unequal steps "
        f"save {unequal.min():.0%} to {unequal.max():.0%}, and seasons at most "
        f"{seasonal.max():.0%} more."
    )


# Money. An idle battery cycles nothing, so it has no levelised values.


@claim(evidence=ITALIAN_NET, also=[DUTCH_NET])
def unprofitable(tables: Tables) -> Finding:
    best = cases(tables, lambda rows: rows[NETS].max(axis=None)).value
    return cases(
        tables,
        lambda rows: (rows.benefit > 0).all() and (rows[NETS] < 0).all(axis=None),
        shown=f"at best {best:.2f} €/kWh".replace("-", "−"),
        ratio=best / printed(tables)[NETS].max(axis=None),
        note="The battery prices are the thesis's, from offers of 2010 and 2011.",
    )


@claim(evidence=DUTCH_NET, also=[ITALIAN_NET])
def lead_acid_worse(tables: Tables) -> Finding:
    count = cases(tables, lambda rows: (rows.lead_acid_net < rows.li_ion_net).sum()).value
    return cases(
        tables, lambda rows: (rows.lead_acid_net < rows.li_ion_net).all(), shown=f"in {count}"
    )


@claim(evidence=DUTCH_NET)
def dutch_net(tables: Tables) -> Finding:
    return cases(tables, lambda rows: rows.li_ion_net["dutch"].agg(["min", "max"]))


@claim(evidence=ITALIAN_NET)
def italian_net(tables: Tables) -> Finding:
    return cases(tables, lambda rows: rows.li_ion_net["italian"].agg(["min", "max"]))


def best_case(tables: Tables, setting: str, steps: int, pv: int) -> Finding:
    ours = tables["case_readings"].query("kind == 'main'").set_index(CASE).loc[setting]
    needs = printed(tables)["size"][setting, steps, pv], ours.capacity_kwh[steps, pv]
    cheapest = tables.published("classes").size_class.min()
    explanation = (
        "The best case is one that just fits the cheapest class of battery, of "
        "{} kWh. The thesis's needs {:.0f} kWh there, and {:.0f} here.".format(cheapest, *needs)
    )
    return cases(
        tables,
        lambda rows: rows.li_ion_net[setting][steps, pv] == rows.li_ion_net[setting].max(),
        shown="{1} PV, {0} steps".format(*ours.li_ion_net.idxmax()),
        explanation=explanation if needs[0] <= cheapest < needs[1] else "",
    )


@claim(evidence=DUTCH_NET)
def dutch_best(tables: Tables) -> Finding:
    return best_case(tables, "dutch", steps=8, pv=9)


@claim(evidence=ITALIAN_NET)
def italian_best(tables: Tables) -> Finding:
    return best_case(tables, "italian", steps=8, pv=3)


@claim(evidence=BENEFIT)
def levelised_benefit(tables: Tables) -> Finding:
    return cases(tables, lambda rows: rows.benefit["italian"].agg(["min", "max"]))


@claim(evidence=DUTCH_NET)
def dutch_benefit(tables: Tables) -> Finding:
    theirs = printed(tables).loc["dutch"]
    cycled = (2 * theirs.lead_acid_eur - theirs.li_ion_eur) / (
        theirs.li_ion_net - theirs.lead_acid_net
    )
    implied = theirs.li_ion_net + theirs.li_ion_eur / cycled
    return cases(
        tables,
        lambda rows: rows.benefit["dutch"].agg(["min", "max"]),
        note=f"With one benefit for both technologies the tables imply {implied.min():.4f} to "
        f"{implied.max():.4f} €/kWh. Our prices are those of another market and year.",
    )


@claim(evidence=BENEFIT)
def cost_over_benefit(tables: Tables) -> Finding:
    return cases(tables, lambda rows: (rows.investment / rows.benefit)["italian"].min())


@claim(evidence="cut_in_investment")
def halving(tables: Tables) -> Finding:
    cuts = tables["cut_in_investment"]
    return tables.across(
        "cut_in_investment",
        lambda row: row.cut[0],
        note=f"Over the variants it is {cuts.cut.min():.0f}% to {cuts.cut.max():.0f}%. The retail "
        "price that the cut must reach is our inference, and breaking even takes more.",
    )


# The thesis against itself


@claim(evidence="fig_5.6_stored_energy")
def floor(tables: Tables) -> Finding:
    remark = f"A 20% floor needs the swing over 0.8, {45.09 / 0.8:.2f} kWh for the printed 54.108."
    return Finding(100 * 9.018 / 54.108, note=remark)


@claim(evidence="fig_6.2_investment")
def cost_tables(tables: Tables) -> Finding:
    rows, columns = printed(tables).loc["dutch"], ["li_ion_eur", "lead_acid_eur"]
    listed = tables.published("classes").set_index("size_class").loc[rows.size_class, columns]
    equal = (abs(rows[columns].to_numpy() - listed.to_numpy()) < 0.5).sum()
    return Finding(equal == 112, f"{equal} of 112")


def prices(tables: Tables, technology: str) -> pd.DataFrame:
    rows = tables["class_prices"].set_index("class").filter(like=technology)
    return rows.set_axis(["printed", "rebuilt"], axis="columns")


@claim(evidence="class_prices", also=["fig_6.1_classes_dutch"])
def li_ion_prices(tables: Tables) -> Finding:
    rows = prices(tables, "Li-ion").drop(300)
    met = (rows.printed - rows.rebuilt).abs() <= 1
    return Finding(met.all(), f"{met.sum()} of {len(met)}")


@claim(evidence="class_prices", also=["fig_6.6_classes_italian"])
def class_300(tables: Tables) -> Finding:
    price = prices(tables, "Li-ion").printed
    rows = printed(tables).query("size_class == 300")
    lost = rows.li_ion_levelised_investment * (price[[200, 100]].sum() / price[300] - 1)
    return Finding(
        price[[200, 100]].sum(),
        note="The row repeats the price of the Dutch class 275, for lead-acid too.",
        consequence=f"The {len(rows)} Italian cases of that class lose {lost.min():.2f} to "
        f"{lost.max():.2f} €/kWh more with Li-ion than Fig. 6.7 says. That only strengthens the "
        "conclusion that none pays.",
    )


@claim(evidence="class_prices")
def lead_acid_prices(tables: Tables) -> Finding:
    rows = prices(tables, "lead-acid").loc[[25, 50, 200]]
    met = (rows.printed - rows.rebuilt).abs() <= 1
    offered = tables.published("units").query("technology == 'lead_acid'").usd_per_kw.iloc[-1]
    return Finding(
        met.all(),
        f"{met.sum()} of them agree",
        f"The 200 kW unit implies {offered * rows.printed[200] / rows.rebuilt[200]:,.0f} $/kW "
        f"where the offer has {offered:,}. Lead-acid loses money either way.",
    )


@note("Costa 2015, Fig. 6.6", evidence="class_prices")
def lead_acid_100(tables: Tables) -> str:
    price = prices(tables, "lead-acid").printed
    return (
        f"The 100 kW lead-acid unit costs {price[100] / price[50]:.2f} times the 50 kW one. No "
        "offer of that size is in our copy of the text."
    )


@claim(evidence=BENEFIT)
def net_is_difference(tables: Tables) -> Finding:
    rows = printed(tables).loc["italian"]
    gap = (rows.levelised_benefit - rows.li_ion_levelised_investment - rows.li_ion_net).abs().max()
    return Finding(gap <= 0.00105, f"within {gap:.4f} €/kWh")


@claim(evidence=ITALIAN_NET)
def lead_acid_net(tables: Tables) -> Finding:
    rows = printed(tables).loc["italian"]
    eur = tables.published("classes").set_index("size_class").loc[rows.size_class]
    dearer = 2 * (eur.lead_acid_eur / eur.li_ion_eur).to_numpy()  # it lasts half as long
    follows = rows.levelised_benefit - dearer * rows.li_ion_levelised_investment
    gap = (follows - rows.lead_acid_net).abs()
    return Finding(
        gap.max() <= 0.03,
        f"{(gap <= 0.03).sum()} of them follow, to 3 cents",
        f"The others are up to {gap.max():.2f} €/kWh apart, more than either meaning of the "
        "benefit allows. Every case loses money either way.",
    )


@note("Costa 2015, section 5.2.2 and Fig. 6.1", evidence="energy_and_power_apart")
def kw_or_kwh(tables: Tables) -> str:
    ratio = tables["energy_and_power_apart"]["Li-ion, investment ratio"]
    return (
        "The sizes are found in kWh and priced in kW, which is right for a battery that empties in "
        "an hour. The offers hold two to four hours. With energy and power priced apart, Li-ion "
        f"costs {ratio.min():.0%} to {ratio.max():.0%} as much."
    )


@note("Costa 2015, Figs. 6.1 and 6.6", evidence="misplaced_sizes")
def classes(tables: Tables) -> str:
    rows = tables["misplaced_sizes"][["size", "size class", "rebuilt class"]].to_numpy()
    told = " and ".join(
        f"{size:g} gets class {taken:g} where {fit:g} would do" for size, taken, fit in rows
    )
    return f"All sizes but {len(rows)} get the smallest class that holds them: {told}."


@paragraph("Costa (2015), a street's battery")
def what_held(found: MainResults, tables: Tables) -> list[str]:
    return [
        found.sentence(
            "The conclusions hold: more PV needs a larger battery, finer steps a smaller one, and "
            "none pays at the thesis's prices.",
            more_pv="consistent",
            more_steps="consistent",
            unprofitable="consistent",
        ),
        found.sentence(
            f"A battery's price must fall by {found['halving'].computed} to compete (published: "
            "at least 50%).",
            halving="consistent",
        ),
        found.sentence(
            f"Only {found['dutch_sizes'].value} of its 56 sizes come back within 15%, and the best "
            "case moves, because they rest on unpublished series of another shape.",
            dutch_sizes="differs",
            dutch_best="differs",
        ),
    ]
