"""Synthetic years of wind and load, compared with the base year."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.tsa.stattools import adfuller

from island_series.years import IslandYears
from storagelab.core.checks import Floats
from storagelab.models.scenarios import MarkovChain, ProfileModel, autocorrelation, month_hour_means
from storagelab.report import style
from storagelab.report.results import Report
from storagelab.report.style import legend_above, mark_published, panels
from storagelab.report.text import say

LAGS = 50


def load_errors(report: Report, origin: Mapping[str, str], load_model: ProfileModel) -> None:
    errors, normal = load_model.errors, stats.norm(0, load_model.sigma)
    skewness, kurtosis = stats.skew(errors), stats.kurtosis(errors)
    is_normal = abs(skewness) < 2 and abs(kurtosis) < 7
    density, edges = np.histogram(errors, 50, density=True)
    bins = pd.DataFrame({"error_mw": (edges[1:] + edges[:-1]) / 2, "density": density})
    bins["normal"] = normal.pdf(bins.error_mw)

    fig, ax = panels(height=2.5)
    ax.stairs(density, edges, fill=True, color=style.SKY, label="errors")
    ax.plot(bins.error_mw, bins.normal, color=style.BLACK, label="fitted normal")
    ax.set(xlabel=f"predicted minus {origin['load']} load (MW)", ylabel="density (1/MW)")
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.1_load_errors",
        bins,
        f"The errors of the {origin['load']} load have a standard deviation of "
        f"{load_model.sigma:.2f} MW, a skewness of {skewness:.2f} and an excess kurtosis of "
        f"{kurtosis:.2f}, so they {'pass' if is_normal else 'fail'} Kim's check.",
        units={"density|normal": "1/MW"},
    )

    shares = pd.DataFrame({"errors": np.linspace(0.005, 0.995, 100)})
    shares["normal"] = normal.cdf(np.quantile(errors, shares.errors))

    fig, ax = panels(height=2.8)
    ax.plot([0, 1], [0, 1], color=style.GREY)
    ax.plot(shares.errors, shares.normal, "o", markersize=2.5)
    ax.set(xlabel="share of errors below a value", ylabel="the normal's share", aspect="equal")
    worst = (shares.errors - shares.normal).abs().max()
    report.figure(
        fig,
        "fig_2.2_probability_plot",
        shares,
        f"Normal errors would lie on the diagonal. These leave it by at most {worst:.3f}.",
        units="-",
    )


def daily_load(
    report: Report, origin: Mapping[str, str], years: Mapping[str, pd.DataFrame]
) -> None:
    daily = pd.DataFrame({name: y.load.groupby(y.index.hour).mean() for name, y in years.items()})
    daily = daily.rename_axis("hour")

    fig, ax = panels(height=2.4)
    ax.plot(daily.base, "o-", label=origin["load"])
    mark_published(ax, x=22, label="the thesis's peak")
    legend_above(fig)
    ax.set(xlabel="hour of the day", ylabel="mean load (MW)", xticks=range(0, 24, 3))
    caption = (
        f"The {origin['load']} load is lowest at {daily.base.idxmin()}:00 and highest at "
        f"{daily.base.idxmax()}:00, on the winter clock."
    )
    report.figure(fig, "fig_2.3_hourly_load", daily.base, caption, units="MW")

    fig, ax = panels(height=2.4)
    ax.plot(daily.base, label=origin["load"])
    ax.plot(daily.synthetic, "o", label="one synthetic year")
    ax.set(xlabel="hour of the day", ylabel="mean load (MW)", xticks=range(0, 24, 3))
    legend_above(fig)
    caption = "The mean day of the base year, and of one synthetic year."
    report.figure(fig, "fig_2.4_synthetic_load", daily, caption, units="MW")


def month_by_hour(report: Report, island: IslandYears, years: Mapping[str, pd.DataFrame]) -> None:
    origin = island.origin
    grids = {
        (name, kind): month_hour_means(y[kind])
        for name, y in years.items()
        for kind in ("wind", "load")
    }
    fig, axes = panels(2, 2, 4.6, sharex=True, sharey=True)
    for ax, ((name, kind), grid) in zip(axes.flat, grids.items(), strict=True):
        both = pd.concat([grids["base", kind], grids["synthetic", kind]]).to_numpy()
        cells = ax.pcolormesh(grid.columns, grid.index, grid, vmin=both.min(), vmax=both.max())
        fig.colorbar(cells, label="mean power (MW)")
        title = f"{origin[kind] if name == 'base' else name} {kind}"
        ax.set(title=title, xticks=range(0, 24, 6), yticks=[1, 4, 7, 10])
    fig.supxlabel("hour of the day")
    fig.supylabel("month")
    report.figure(
        fig,
        "fig_2.5_month_by_hour",
        pd.concat(grids, names=["year", "series"]).rename(columns="{}:00".format),
        f"Above, the {island.describe('wind', 'load')}; below, one synthetic year. Synthetic load "
        "keeps both the seasons and the day. Synthetic wind keeps the seasons only roughly, "
        "because one month holds few spells, and knows nothing of the time of day.",
        units="MW",
    )


def misses(
    candidate: MarkovChain, sample: Floats, wind: pd.Series, year: pd.DatetimeIndex
) -> dict[str, float]:
    """How far a chain's `sample` of years lies from the `wind` that it was fitted to."""
    percents, counts = np.arange(1, 100), candidate.counts
    seasons = pd.Series(sample.mean(axis=0)).groupby(year.month).mean()
    quantiles = np.percentile(sample, percents) - np.percentile(wind, percents)
    memory = autocorrelation(sample, LAGS) - autocorrelation(wind.to_numpy(), LAGS)
    return {
        "states": candidate.states,
        "quantiles miss (MW)": np.abs(quantiles).mean(),
        "monthly means miss (MW)": (seasons - wind.groupby(wind.index.month).mean()).abs().mean(),
        "autocorrelation misses": np.abs(memory)[1:].mean(),
        "forced moves (%)": 100 * counts[(counts > 0).sum(axis=2) == 1].sum() / counts.sum(),
    }


def chains_compared(
    report: Report, candidates: pd.DataFrame, chain: MarkovChain, wind: pd.Series
) -> None:
    tried = candidates.iloc[1::3].set_index(["chains", "order"])
    seasons_miss, memory_miss = tried["monthly means miss (MW)"], tried["autocorrelation misses"]

    report.table(
        candidates,
        "markov_chains_compared",
        f"Mean absolute errors. With {chain.states} states, twelve chains miss the monthly means "
        f"by {seasons_miss[12, 1]:.2f} MW and one chain by {seasons_miss[1, 1]:.2f} MW. Second "
        f"order moves the twelve chains' error in autocorrelation from {memory_miss[12, 1]:.3f} "
        f"to {memory_miss[12, 2]:.3f}, and their forced moves from "
        f"{tried['forced moves (%)'][12, 1]:.1f}% to {tried['forced moves (%)'][12, 2]:.1f}%.",
        digits=2,
        units={"chains|states": "count", "order": "hours", "autocorrelation*": "-"},
    )
    unit_root = adfuller(wind, maxlag=36, autolag=None, result_object=False)
    say(
        "A series with a *unit root* drifts like a random walk. "
        f"The augmented Dickey-Fuller statistic is {unit_root[0]:.1f} (p = {unit_root[1]:.0e}), "
        f"so a unit root is {'rejected' if unit_root[1] < 0.05 else 'not rejected'}. The thesis "
        "reads a rejection as stationarity. It only says that the wind does not drift away; it "
        "has seasons all the same."
    )


def persistence(report: Report, island: IslandYears, samples: Mapping[str, Floats]) -> None:
    origin, memory = island.origin, autocorrelation(island.base.wind.to_numpy(), LAGS)
    memories = pd.DataFrame({"base": memory}).rename_axis("lag_hours")
    for name, sample in samples.items():
        memories[name] = autocorrelation(sample, LAGS)

    fig, ax = panels(height=2.7)
    for name, line in zip(memories, ("-", "--", ":"), strict=True):
        ax.plot(memories[name], line, label=origin["wind"] if name == "base" else name)
    ax.set(xlabel="lag (hours)", ylabel="autocorrelation of wind power", ylim=(0, 1))
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.6_autocorrelation",
        memories,
        f"After a day the {origin['wind']} wind keeps a correlation of {memory[24]:.2f}, and the "
        f"twelve chains {memories['twelve chains'][24]:.2f}. We put a price on that at the end.",
        units="-",
    )


def distribution(
    report: Report, origin: Mapping[str, str], years: Mapping[str, pd.DataFrame], chain: MarkovChain
) -> None:
    wind, edges = years["base"].wind, chain.width * np.arange(chain.states + 1)
    bands = pd.DataFrame(
        {name: 100 * np.histogram(y.wind, edges)[0] / len(y) for name, y in years.items()},
        pd.Index(edges[:-1], name="from_mw"),
    )
    fig, ax = panels(height=2.5)
    ax.stairs(bands.base, edges, fill=True, color=style.SKY, label=origin["wind"])
    ax.stairs(bands.synthetic, edges, color=style.BLACK, label="one synthetic year")
    ax.set(xlabel="wind power (MW)", ylabel="share of hours (%)")
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.7_wind_distribution",
        bands,
        f"The lowest state holds {bands.base.iloc[0]:.0f}% of the base year's hours. Their mean is "
        f"{wind[wind < chain.width].mean():.2f} MW; a uniform draw makes it "
        f"{chain.width / 2:.2f} MW.",
        units="% of hours",
    )


def seasons(
    report: Report, island: IslandYears, monthly: pd.DataFrame, factors: Mapping[str, float]
) -> None:
    base, origin = island.base, island.origin
    fig, ax = panels(height=2.6)
    ax.bar(monthly.index, monthly.wind, color=style.SKY, label=f"{origin['wind']} wind")
    ax.plot(monthly.load, "o-", color=style.BLACK, label=f"{origin['load']} load")
    ax.plot(monthly.load * factors["moderate"], "--", color=style.RED, label="moderate load")
    ax.set(xlabel="month", ylabel="mean power (MW)", xticks=monthly.index)
    legend_above(fig)
    report.figure(
        fig,
        "fig_2.8_monthly_means",
        monthly,
        f"Wind averages {base.wind.mean():.2f} MW and the load {base.load.mean():.2f} MW."
        + report.versus(" Both are scaled to the thesis's means."),
        units="MW",
    )
