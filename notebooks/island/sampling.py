"""What the number of scenarios, and their model, do to a design."""

from collections.abc import Mapping, Sequence

import pandas as pd
from scipy import stats

from island.experiments import UNITS
from island.instances import AXES, SIZES, in_units
from island.params import Section
from storagelab.digits import about
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels
from storagelab.studies.island.problem import Design


def _prices(instances: pd.DataFrame) -> pd.DataFrame:
    names = {"battery_price": "battery price", "hydro_price": "hydro price"}
    return instances[list(names)].rename(columns=names)


def more_scenarios(report: Report, p: Section, samples: Mapping[int, pd.DataFrame]) -> None:
    sizes = SIZES
    few, published = samples[p.scenarios], report.published("tables_2.6_2.7")
    for number, count, theirs in zip(("2.6", "2.7"), p.more_scenarios, (25, 50), strict=True):
        columns = {
            f"{label}, S={n}": in_units(samples[n], column).round(2)
            for column, label in zip(
                ["total", *sizes],
                ["cost", "battery energy", "hydro energy", "battery power", "hydro power"],
                strict=True,
            )
            for n in (p.scenarios, count)
        }
        shift = samples[count].total / few.total - 1
        thesis_shift = published.pivot(index="row", columns="scenarios", values="total_m")
        thesis_shift = thesis_shift[theirs] / thesis_shift[10] - 1
        report.table(
            _prices(few).assign(**columns),
            f"table_{number}_more_scenarios",
            f"With S={count} scenarios in place of {p.scenarios}, costs move by "
            f"{shift.min():+.1%} to {shift.max():+.1%}."
            + report.versus(
                f" From 10 to {theirs}, the thesis's costs rise by up to {thesis_shift.max():.1%}."
            ),
            units={"cost*": "M$/year", "*energy*": "MWh", "*power*": "MW"},
        )


def sampling_gap(
    report: Report,
    p: Section,
    designs: Mapping[str, Design],
    batches: pd.DataFrame,
    limit: pd.Series,
) -> None:
    """`limit` is the confidence limit on each design's regret."""
    regret = batches[list(designs)].sub(batches.bound, axis="index")
    ours = batches.iloc[:, 1]
    gain = batches["the mean year"] - ours
    margin = stats.t.ppf(0.975, p.batches - 1)
    quality = pd.DataFrame(designs.values(), pd.Index(designs, name="designed for"))
    quality = quality[["hydro_mwh", "hydro_mw", "line1_mw"]].rename(columns=AXES).round(2)
    quality["cost on fresh years ($)"] = batches.mean()
    quality["mean gap (%)"] = 100 * regret.mean() / batches.bound.mean()
    quality["95% limit of the gap (%)"] = 100 * limit / batches.bound.mean()
    sampling_gap, cost_noise = quality.iloc[0, -1], batches.bound.std() / batches.bound.mean()
    report.table(
        quality,
        "sampling_gap",
        f"From {p.batches} batches of {p.scenarios} years: with 95% confidence our design costs "
        f"between 0 and {sampling_gap:.2f}% more than the best possible. The sample's estimate of "
        f"that cost is another matter: it varies by {cost_noise:.1%} from batch to batch (one "
        f"standard deviation). The stochastic solution is worth ${about(gain.mean(), 0.01)} ± "
        f"{about(margin * gain.sem(), 0.2)} a year, {gain.mean() / ours.mean():.0%} of the cost.",
        digits=3,
    )
    report.metric("sampling_gap_limit_percent", sampling_gap)
    report.metric("stochastic_solution_value", gain.mean())


def on_the_base_year(
    report: Report,
    planned: pd.DataFrame,
    costs: Sequence[float],
    hindsight: pd.DataFrame,
) -> None:
    """The `planned` designs' promises, their `costs` on the base year, and the best for it."""
    backtest = _prices(planned).assign(promised=planned.total)
    backtest["on the base year"] = costs
    backtest["best for that year"] = hindsight.total
    backtest["energy built"], backtest["best energy"] = planned.storage_mwh, hindsight.storage_mwh
    surprise = backtest["on the base year"] / backtest.promised - 1
    wrong_size = backtest["on the base year"] / backtest["best for that year"] - 1
    report.table(
        backtest,
        "designs_on_the_base_year",
        "On the base year the designs cost "
        f"{surprise.min():+.1%} to {surprise.max():+.1%} against their promise. A design made for "
        f"that year would save at most {wrong_size.max():.1%}.",
        digits=3,
        units={"*energy*": "MWh", "*": "$/year"},
    )
    report.metric("observed_year_excess_percent", 100 * surprise[0])


def price_of_persistence(
    report: Report, origin: Mapping[str, str], blocks: pd.DataFrame, planned: pd.DataFrame
) -> None:
    published = report.published("tables_2.6_2.7")
    fig, axes = panels(1, 2, 2.8)
    for ax, column, theirs in zip(axes, blocks, ("total_m", "hydro_mwh"), strict=True):
        ax.semilogx(in_units(blocks, column), "o-", label=f"{origin['wind']} wind, shuffled")
        ax.axhline(in_units(planned, column)[0], color=style.ORANGE, label="Markov chains")
        mark_published(ax, y=published[theirs][0], label="thesis, on its own year")
        ax.set_xticks(blocks.index, blocks.index)
        ax.set(xlabel="length of a block (hours)", ylabel=AXES[column])
        ax.minorticks_off()
    legend_above(fig)
    day, whole = blocks.loc[24], blocks.loc[744]
    report.figure(
        fig,
        "price_of_persistence",
        blocks,
        "Pumped hydro alone. With the same hourly winds, blocks of a day give "
        f"${day.total / 1e6:.2f}M and {day.hydro_mwh:.0f} MWh; whole months, "
        f"${whole.total / 1e6:.2f}M and {whole.hydro_mwh:.0f} MWh.",
        units=UNITS,
    )
