"""What notebook 08 shows of its variants: losses, seasonal steps and forecasts."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from community.inputs import Inputs
from storagelab.report.results import Report
from storagelab.report.style import legend_above, panels


def losses(report: Report, case: Inputs, losses: pd.DataFrame, most: int) -> None:
    p, place = case.p, case.place
    report.table(
        losses,
        "round_trip_losses",
        f"{most} PV systems in {place['dutch']}, at a round trip of {p.round_trip_efficiency:.0%}. "
        f"The capacity changes by {losses['change (%)'].min():+.1f}% to "
        f"{losses['change (%)'].max():+.1f}%, where dividing by the efficiency would add "
        f"{1 / p.round_trip_efficiency - 1:.0%}. Losses show in the bill instead: up to "
        f"{losses['lost a year (kWh)'].max():,.0f} kWh a year.",
        3,
    )


def step_times(
    report: Report, case: Inputs, timed: pd.DataFrame, summer_times: Sequence[int], most: int
) -> None:
    place, scale = case.place, case.scale
    saved = 1 - timed.div(timed["equal steps"], axis=0)
    fig, ax = panels(height=3.0)
    for offset, (way, capacity) in enumerate(timed.items()):
        ax.bar(np.arange(len(timed)) + 0.2 * offset - 0.3, capacity, 0.19, label=way)
    ax.set_xticks(range(len(timed)), timed.index)
    ax.set(xlabel="steps a day", ylabel="capacity (kWh)")
    legend_above(fig)
    by_seasons = (1 - timed["by season"] / timed["one set of times"]).max()
    report.figure(
        fig,
        "step_times",
        timed.rename_axis("steps"),
        f"{most} PV systems in {place['dutch']}. Seasonal times save "
        f"{saved['by season'].min():.0%} "
        f"to {saved['by season'].max():.0%} with hindsight, and {saved.iloc[:, -1].min():.0%} to "
        f"{saved.iloc[:, -1].max():.0%} when chosen on half of the weeks. Against one good set of "
        f"times for the whole year, seasons save at most {by_seasons:.0%}: a few extreme days "
        "set the "
        f"size. Three summer steps should change at {summer_times[1]} and {summer_times[2]} h.",
        scale,
        units="kWh",
    )


def forecast(report: Report, case: Inputs, forecast: pd.DataFrame, most: int) -> None:
    p, place, scale = case.p, case.place, case.scale
    fig, ax = panels(height=3.0)
    ax.plot(forecast, "o-", label=forecast.columns)
    ax.set(xlabel="steps a day", ylabel="capacity (kWh)", xticks=forecast.index, ylim=0)
    legend_above(fig)
    penalty = forecast["the whole error"] / forecast.perfect
    report.figure(
        fig,
        "promise_from_a_forecast",
        forecast,
        f"{most} PV systems in {place['dutch']}. With the mean of the last {p.forecast_days} "
        "days as "
        f"the forecast, the battery is {penalty.min():.1f} to {penalty.max():.0f} times as large. "
        f"Going from 1 step to 16 saves {1 - forecast.perfect[16] / forecast.perfect[1]:.0%} with "
        "perfect knowledge, and "
        f"{1 - forecast['the whole error'][16] / forecast['the whole error'][1]:.0%} with "
        "this forecast: finer steps do not mend an error in the day's energy.",
        scale,
        units="kWh",
    )
