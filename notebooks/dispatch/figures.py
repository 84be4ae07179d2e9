"""The figures of notebook 02."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from dispatch.params import Section
from storagelab import AgingModel, Battery, Feeder, Fine, Schedule
from storagelab.core.checks import Floats
from storagelab.digits import about
from storagelab.models.aging import daily_aging_cost
from storagelab.models.fines import SHAPES
from storagelab.models.plant import Plant
from storagelab.report import style
from storagelab.report.diagrams import draw_feeder, feeder_key, flowchart, mark_generators
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels, stacked_bars
from storagelab.solve.genetic import GeneticSettings
from storagelab.studies.dispatch.mpopf import Dispatch

LAYERS = {"fines": "fines", "calendar": "calendar aging", "cycling": "cycling aging"}


def aging_stresses(report: Report, xu: AgingModel, battery: Battery) -> None:
    depth, celsius = np.linspace(0.01, 0.8, 80), np.linspace(0, 50, 80)
    kelvin, reference = celsius + 273.15, xu.reference_kelvin
    stress = pd.DataFrame({"depth": depth, "celsius": celsius})
    stress["eur_per_kwh"] = (
        battery.cost_per_kwh * xu.depth_stress(depth) / xu.end_of_life_wear / depth
    )
    stress["xu"] = xu.temperature_stress(kelvin)
    stress["as_printed"] = np.exp(-xu.k_temperature * (kelvin - reference) * kelvin / reference)

    fig, (left, right) = panels(1, 2, 2.8)
    left.plot(100 * depth, stress.eur_per_kwh)
    left.set(xlabel="depth of the cycle (%)", ylabel="cycling cost (€ per kWh moved)", ylim=0)
    right.plot(celsius, stress.xu, label="Xu et al.")
    right.plot(celsius, stress.as_printed, "--", color=style.BLACK, label="(2.16) as printed")
    right.set(xlabel="cell temperature (°C)", ylabel="temperature stress")
    right.legend(loc="upper center")
    cheapest = stress.loc[stress.eur_per_kwh.idxmin()]
    report.figure(
        fig,
        "aging_stresses",
        stress,
        f"Left: a kWh moves most cheaply, for €{cheapest.eur_per_kwh:.2f}, in a cycle of "
        f"{cheapest.depth:.0%} depth. Shallow cycles are dear, so the cost is not convex. Right: "
        "we use Xu's temperature stress, and not the thesis's (2.16).",
        units={"depth|xu|as_printed": "-", "eur_per_kwh": "€/kWh"},
        stand_in=False,
    )


def genetic_algorithm(report: Report, search: GeneticSettings) -> None:
    fig, ax = panels(height=2.6)
    boxes = {
        "start": (0, 0, f"{search.population} random\nfeasible schedules"),
        "score": (1, 0, "power flow, fines,\nrainflow aging"),
        "keep": (2, 0, "keep the best of\nparents and children"),
        "stop": (3, 0, f"gain under {search.tolerance:.0%}, or\n{search.generations} generations?"),
        "breed": (3, 1, f"select, cross ({search.crossover:g}),\nmutate ({search.mutation:g})"),
        "repair": (1, 1, "repair to the\nunits' limits"),
        "best": (4, 0, "best\nschedule"),
    }
    arrows = [("start", "score"), ("score", "keep"), ("keep", "stop")]
    answers = [("stop", "best", "yes"), ("stop", "breed", "no")]
    flowchart(ax, boxes, [*arrows, *answers, ("breed", "repair"), ("repair", "score")])
    report.figure(
        fig, "fig_2.1_genetic_algorithm", None, "Each trip round the loop is a generation."
    )


def plant_on_feeder(report: Report, plant: Plant, factor: float) -> None:
    feeder = plant.feeder
    fig, ax = panels(height=3.2)
    draw_feeder(ax, feeder, s=12 + 110 * feeder.p_kw / feeder.p_kw.max(), color=style.LIGHT)
    mark_generators(ax, feeder, plant.generation_kw.max(axis=0))
    buses = pd.DataFrame({"bus": feeder.buses, "mean_load_kw": plant.load_kw.mean(axis=0)})
    style.footnote(fig, feeder_key(report.about_paper))
    report.figure(
        fig,
        "fig_2.2_feeder",
        buses.assign(mean_generation_kw=plant.generation_kw.mean(axis=0)),
        "The square is the substation; circles grow with the load; triangles mark generators, with "
        f"their peak in kW. Scaled by {factor:.2f}, the plant "
        f"has a mean load of {plant.load_kw.sum(axis=1).mean():.0f} kW and a mean generation of "
        f"{plant.generation_kw.sum(axis=1).mean():.0f} kW.",
    )


def fine_shapes(report: Report, p: Section, fines: Mapping[str, Fine], deviation: Floats) -> None:
    edges = np.linspace(-1, 1, 41) * np.abs(deviation).max()
    middles = (edges[1:] + edges[:-1]) / 2
    shapes = pd.DataFrame({shape: f(middles) for shape, f in fines.items()})
    shapes = shapes.assign(hours=np.histogram(deviation, edges)[0]).set_axis(
        pd.Index(middles, name="kw")
    )

    fig, (top, bottom) = panels(2, 1, 4.2, sharex=True, height_ratios=[2, 1])
    for shape, line in zip(SHAPES, ("-", "--", "-.", ":"), strict=True):
        top.plot(shapes[shape], line, label=shape)
    bottom.stairs(shapes.hours, edges, fill=True, color=style.GREY)
    top.set(ylabel="fine (€/h)", ylim=0)
    bottom.set(xlabel="deviation from the promise (kW)", ylabel="hours")
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.3_fine_shapes",
        shapes,
        f"All four fines average €{p.fine_per_mwh:g}/MWh on the deviations below them, of which "
        f"{np.mean(np.abs(deviation) < 200):.0%} lie within ±200 kW"
        + report.versus(", the thesis's usual range")
        + ".",
        units={"|".join(SHAPES): "€/h"},
    )


def losses_by_bus(report: Report, p: Section, plant: Plant, placed: pd.DataFrame) -> None:
    losses, best_bus = placed.loss_kwh, placed.loss_kwh.idxmin()

    fig, ax = panels()
    ax.plot(losses, "o", label="with the battery")
    ax.plot(best_bus, losses.min(), "*", color=style.RED, markersize=12, label="best bus here")
    ax.axhline(plant.flow.loss_kw.sum(), color=style.GREY, label="no battery")
    mark_published(ax, x=11, label="best bus in the thesis")
    ax.set(xlabel="battery bus", ylabel=f"losses in {p.days} days (kWh)")
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.4_losses_by_bus",
        placed,
        f"Losses are lowest with the battery at bus {best_bus}, "
        f"{1 - losses.min() / plant.flow.loss_kw.sum():.0%} below having no battery, and highest "
        f"at bus {losses.idxmax()}.",
        units={"hours_outside": "h"},
    )
    report.metric("best_bus", best_bus)


def losses_on_feeder(report: Report, feeder: Feeder, losses: pd.Series) -> None:
    fig, ax = panels(height=3.2)
    fig.colorbar(draw_feeder(ax, feeder, losses, s=60), label="losses (kWh)", pad=0.01)
    report.figure(
        fig,
        "fig_2.5_losses_on_feeder",
        losses,
        "The same losses on the feeder; darker is better. A battery lowers losses where its power "
        "cancels the swings in a branch, and raises them where it is the only large flow.",
    )


def substation_power(report: Report, plant: Plant, best: Schedule, best_bus: int) -> None:
    deviation = plant.deviation_kw
    days = np.arange(len(deviation)) / 24
    with_battery = plant.flow_with(best_bus, best.power_kw).substation_kw
    power = pd.DataFrame(
        {
            "no battery": plant.flow.substation_kw,
            "with the battery": with_battery,
            "promise": plant.target_kw,
        },
        pd.Index(days, name="day"),
    )

    fig, axes = panels(2, 1, 4.8, sharey=True)
    for ax, half in zip(axes, np.array_split(np.arange(len(days)), 2), strict=True):
        for column, colour in zip(power, (style.GREY, style.BLUE, style.BLACK), strict=True):
            ax.plot(power[column].iloc[half], color=colour, linewidth=1, label=column)
        ax.set(ylabel="power at the substation (kW)", xmargin=0)
    axes[-1].set(xlabel="time (days)")
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.6_substation_power",
        power,
        f"The battery, at bus {best_bus}, works at up to {np.abs(best.power_kw).max():.0f} kW. It "
        "idles when a fine is cheaper than a cycle.",
        units="kW",
    )


def stored_energy(report: Report, p: Section, battery: Battery, best: Schedule) -> None:
    days = np.arange(len(best.power_kw)) / 24
    stored = pd.Series(
        battery.energy_kwh * best.soc, pd.Index([*days, p.days], name="day"), name="kwh"
    )

    fig, ax = panels(height=2.6)
    ax.axhspan(
        battery.min_soc * battery.energy_kwh,
        battery.max_soc * battery.energy_kwh,
        color=style.LIGHT,
        alpha=0.4,
    )
    ax.plot(stored)
    ax.set(
        xlabel="time (days)", ylabel="stored energy (kWh)", ylim=(0, battery.energy_kwh), xmargin=0
    )
    report.figure(
        fig,
        "fig_2.7_stored_energy",
        stored,
        "The stored energy stays within its allowed band (grey).",
    )


def daily_costs(
    report: Report, p: Section, deviation: Floats, fine: Fine, battery: Battery, best: Schedule
) -> None:
    daily = daily_aging_cost(best.soc, battery)
    daily.insert(0, "fines", fine(deviation + best.power_kw).reshape(-1, 24).sum(axis=1))
    daily_total = daily.sum(axis=1)
    daily["no_battery"] = fine(deviation).reshape(-1, 24).sum(axis=1)

    fig, ax = panels()
    stacked_bars(ax, daily[list(LAYERS)].rename(columns=LAYERS), style.COST_COLOURS)
    ax.plot(
        daily.no_battery,
        "_",
        color=style.BLACK,
        markersize=12,
        markeredgewidth=2,
        label="no battery",
    )
    ax.set(xlabel="day", ylabel="cost (€)", xmargin=0.01)
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.8_daily_costs",
        daily,
        "The battery pays on a day when the bar ends below the black mark, the fines without it: "
        f"here on {(daily_total < daily.no_battery).sum()} of {p.days} days.",
        units="€",
    )


def roughness(report: Report, curve: pd.DataFrame, thesis: tuple[float, float]) -> None:
    fig, ax = panels(height=2.9)
    ax.plot(curve.left_mwh, curve.saving, "o", label="here, by hours shuffled each day")
    for hours, spot in curve.iterrows():
        ax.annotate(hours, tuple(spot), (4, 3), textcoords="offset points", size=8)
    ax.plot(*thesis, "X", color=style.RED, markersize=9, label="the thesis", gid=style.PUBLISHED)
    ax.set(
        xlabel="deviation left with the battery (MWh)", ylabel="cut in total cost (%)", ymargin=0.1
    )
    legend_above(fig)
    report.figure(
        fig,
        "roughness",
        curve,
        f"The same deviations in another order save {curve.saving.min():.0f}% to "
        f"{curve.saving.max():.0f}%. What a battery earns depends on how long deviations last, "
        "and a histogram like Fig. 2.3 does not show that.",
        units={"saving": "%", "hours_shuffled": "h a day"},
    )


def convergence(
    report: Report, p: Section, runs: pd.DataFrame, optimum: Mapping[str, Schedule]
) -> None:
    """The final costs of repeated searches, and then their running times."""
    by_fine = runs.groupby("fine", sort=False)
    spread = 100 * by_fine.cost.std() / by_fine.cost.mean()
    scale = f"{p.repeats:,} runs for each fine; the thesis has 1,000" if p.repeats < 1000 else ""
    fig, axes = panels(2, 2, 4.4)
    for ax, (shape, group) in zip(axes.flat, by_fine, strict=True):
        ax.hist(group.cost, bins=20, label="genetic algorithm")
        ax.axvline(optimum[shape].total_cost, color=style.ORANGE, label="best known")
        ax.axvline(
            optimum[shape].lower_bound, color=style.BLACK, linestyle=":", label="lower bound"
        )
        ax.set(
            title=f"{shape}: spread {spread[shape]:.2f}%",
            xlabel="cost of the day (€)",
            ylabel="runs",
        )
    legend_above(fig)
    day_gap = by_fine.cost.mean() / pd.Series({s: o.total_cost for s, o in optimum.items()}) - 1
    report.figure(
        fig,
        "fig_2.9_convergence",
        runs.drop(columns="seconds"),
        "A narrow histogram means that the runs agree, not that they are right: on average "
        "they end "
        f"{day_gap.min():.1%} to {day_gap.max():.1%} above the best known schedule.",
        scale,
        units={"cost": "€", "generations": "count"},
    )

    fig, axes = panels(2, 2, 4.0, sharex=True)
    for ax, (shape, group) in zip(axes.flat, by_fine, strict=True):
        ax.hist(1000 * group.seconds, bins=20, range=(0, 1000 * runs.seconds.max()))
        ax.set(
            title=f"{shape}: {group.generations.mean():.0f} generations on average", ylabel="runs"
        )
    fig.supxlabel("running time (ms)")
    report.figure(
        fig,
        "fig_2.10_running_time",
        runs[["fine", "seconds"]],
        "A run's time follows the number of generations before it stops. It depends on the "
        "machine, "
        "so this figure changes from run to run.",
        scale,
    )


def network_limits(
    report: Report, names: Sequence[str], solved: Mapping[str, tuple[Dispatch, pd.DataFrame]]
) -> None:
    limits, (results, hours) = list(solved), zip(*solved.values(), strict=True)
    fig, axes = panels(2, 2, 4.4, sharex=True, sharey="row", height_ratios=[3, 2])
    for (top, bottom), name, result, table in zip(axes.T, limits, results, hours, strict=True):
        for unit, label in enumerate(names):
            top.stairs(table.iloc[:, unit], baseline=None, linewidth=1.4, label=label)
        top.set(title=f"{name}: €{about(result.total_cost, 0.02)}")
        bottom.stairs(table.loading, baseline=None, color=style.BLACK, linewidth=1.4)
        bottom.axhline(100, color=style.RED, linestyle="--", label="rating")
        bottom.set(xlabel="hour", xticks=range(0, 25, 6))
    axes[0, 0].set(ylabel="power drawn (kW)")
    axes[1, 0].set(ylabel="fullest branch (%)")
    legend_above(fig)
    report.figure(
        fig,
        "network_limits",
        pd.concat(hours, keys=limits, names=["case"]),
        f"Left: blind to the feeder, the schedule breaks a limit in {hours[0].outside.sum()} of 24 "
        "hours. "
        f"Right: with (2.1)–(2.3) it does so in {hours[1].outside.sum()}, and its cost changes by "
        f"{results[1].total_cost / results[0].total_cost - 1:+.1%}.",
        units={"battery*|generator*": "kW", "loading": "%"},
    )


def methods_compared(
    report: Report, p: Section, settled: Mapping[str, Schedule], best: Schedule, no_battery: float
) -> None:
    methods = pd.DataFrame(
        [(s.fine_cost, s.calendar_cost, s.cycling_cost, s.total_cost) for s in settled.values()],
        pd.Index(settled, name="method"),
        [*LAYERS.values(), "total"],
    )
    excess = methods.total / best.total_cost - 1

    def outcome(cost: float) -> str:
        return f"{'saves' if cost < no_battery else 'loses'} {abs(1 - cost / no_battery):.0%}"

    saving = 100 * (1 - best.total_cost / no_battery)
    fig, ax = panels(height=3.2)
    stacked_bars(ax, methods[list(LAYERS.values())], style.COST_COLOURS, sideways=True)
    ax.axvline(best.lower_bound, color=style.BLACK, linestyle=":", label="lower bound")
    ax.axvline(no_battery, color=style.BLACK, linewidth=1, label="no battery")
    totals = [f"€{about(total, 0.01)}" for total in methods.total]
    ax.secondary_yaxis("right").set_ticks(range(len(methods)), totals)
    ax.set(xlabel=f"cost over {p.days} days (€)", yinverted=True)
    legend_above(fig, 5)
    report.figure(
        fig,
        "methods_compared",
        methods,
        f"The lower bound is €{about(best.lower_bound, 0.01)}, so `schedule_battery` is within "
        f"{best.gap:.1%} of the optimum. With the thesis's stop, the genetic algorithm costs "
        f"{excess.iloc[2]:.1%} more, and ignoring aging {excess.iloc[1]:.1%} more. Against no "
        f"battery, the best schedule {outcome(best.total_cost)}, the genetic algorithm "
        f"{outcome(methods.total.iloc[2])}, and ignoring aging {outcome(methods.total.iloc[1])}.",
        units="€",
    )
    report.metric("saving_percent", saving)
    report.metric("gap_to_bound_percent", 100 * best.gap)
    report.metric("genetic_excess_percent", 100 * excess.iloc[2])
    report.metric("ignoring_aging_excess_percent", 100 * excess.iloc[1])


def two_days(deviation: Floats, s: Schedule) -> Figure:
    fig, ax = panels(height=2.6)
    ax.stairs(deviation, fill=True, color=style.LIGHT, label="no battery")
    ax.stairs(deviation + s.power_kw, baseline=None, linewidth=1.4, label="with the battery")
    title = f"fines €{s.fine_cost:,.0f}, aging €{s.calendar_cost + s.cycling_cost:,.0f}"
    ax.set(title=title, xlabel="hour", ylabel="deviation (kW)", xmargin=0)
    legend_above(fig)
    return fig
