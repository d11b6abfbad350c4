"""Each fit against its data, and the answers against what the data cannot tell."""

import math
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from ...fitting.counts.dates import shown
from ...fitting.growth.rate import GrowthFit
from ...fitting.households.study import HouseholdFit
from ...fitting.model_fit import ModelFit
from ...projection.ensemble import Ensemble, last_seen
from .bands import draw_bands
from .canvas import PERCENT, count_scale, date_ticks, label, panels
from .projections import past_key, shade_past
from .style import PLOT_STYLE

_FITTED, _OBSERVED = PLOT_STYLE.palette[:2]
_MOST_BARS, _MANY_COUNTS = 28, 100
_ALONG_A_LINE: dict[str, Any] = {
    **{"xycoords": ("data", "axes fraction"), "xytext": (2, 0), "textcoords": "offset points"},
    **{"rotation": 90, "va": "top", "fontsize": 6.5},
}


def plot_fits(found: GrowthFit | ModelFit) -> Figure:
    fit = found if isinstance(found, ModelFit) else None
    study = fit.household_study if fit else None
    swept = fit is not None and len(fit.by_work_fraction) > 1
    of_counts = 2 if fit and fit.ensemble else 1
    rows = of_counts + (study is not None) + swept
    with PLOT_STYLE.context():
        figure, axes = panels(rows, 1, 0.4 + 2.2 * rows)
        if fit and fit.ensemble and fit.course is not None:
            _counts(axes[0], fit, fit.ensemble, fit.course)
            _r_t(axes[1], fit, fit.ensemble, fit.course)
            axes[1].set_xlim(axes[0].get_xlim())
        else:
            _growth(axes[0], found.growth if isinstance(found, ModelFit) else found)
        if study is not None:
            _households(axes[of_counts], study)
        if fit and swept:
            _sweep(axes[-1], fit.by_work_fraction, fit.fractions["work_fraction"])
        for each in axes:
            each.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def plot_stretches(weeks: pd.DataFrame, stretches: pd.DataFrame) -> Figure:
    with PLOT_STYLE.context():
        figure, (axes,) = panels(1, 1, 3.2)
        cases = weeks["cases"].set_axis(weeks["first"] + (weeks["last"] - weeks["first"]) / 2)
        sns.lineplot(cases, color="black", lw=0.9, errorbar=None, ax=axes)
        kinds = {True: ("Steady growth", _OBSERVED), False: ("Steady decline", _FITTED)}
        for first, last, rate, *_ in stretches.itertuples(index=False):
            axes.axvspan(first, last, color=kinds[rate > 0][1], alpha=0.3, lw=0)
        keys = [Patch(color=colour, alpha=0.3, label=label) for label, colour in kinds.values()]
        axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1))
        _count_axes(axes, cases, "New cases a week (log scale)")
        axes.set_title("Windows to choose from" if len(stretches) else "No stretch is steady")
    return figure


def _growth(axes: Axes, fit: GrowthFit) -> None:
    table, ylabel = fit.table, "New cases (log scale)"
    if table["days"].nunique() > 1:
        table, ylabel = table.div(table["days"], axis=0), "New cases a day (log scale)"
    sns.scatterplot(table["observed"], color=_OBSERVED, label="Reported", zorder=3, ax=axes)
    sns.lineplot(table["trend"], color=_FITTED, label="Exponential trend", ax=axes)
    if (table["fitted"] / table["trend"]).std() > 1e-3:
        sns.lineplot(table["fitted"], color=_FITTED, lw=0.6, label="With weekday effects", ax=axes)
    _count_axes(axes, table["observed"], ylabel)
    low, high = fit.interval
    title = f"Cases: r = {fit.growth_rate:.3g} a day (95 %: {low:.3g} to {high:.3g})"
    axes.set_title(f"{title}. See the warning" if fit.warnings else title)


def _counts(axes: Axes, fit: ModelFit, ensemble: Ensemble, course: pd.DataFrame) -> None:
    reporting = ensemble.reporting
    counts = pd.DataFrame(reporting.counts)
    middles = reporting.moments(counts["last_day"] - (counts["days"] - 1) // 2)
    observed = (counts["cases"] / counts["days"]).set_axis(middles)
    size = 14 if len(observed) < _MANY_COUNTS else 5
    sns.scatterplot(observed, color=_OBSERVED, s=size, lw=0, label="Reported", ax=axes)
    _band(axes, course, "counts", "95 % interval of the mean")
    _count_axes(axes, observed, "Counts a day (log scale)")
    shade_past(axes, ensemble, reporting.moments)
    for key in past_key(ensemble):
        axes.fill_between([], [], label=key.get_label(), color=key.get_facecolor())
    share, low, high = 100 * fit.estimates.loc["infected_share"]
    title = f"Infected so far: {share:.2g} % (95 %: {low:.2g} to {high:.2g} %)"
    axes.set_title(f"{title}. See the warning" if fit.warnings else title)


def _r_t(axes: Axes, fit: ModelFit, ensemble: Ensemble, course: pd.DataFrame) -> None:
    """Up to the last day that the counts show."""
    seen = course.loc[: last_seen(ensemble)]
    _band(axes, seen, "r_t", "95 % interval")
    axes.axhline(1, color="black", lw=0.6, ls="--")
    axes.set_ylim(0, 1.15 * min(max(seen["r_t_high"].max(), 1), 2 * max(seen["r_t"].max(), 1)))
    _time_axis(axes, course.index, "Effective reproduction number")
    shade_past(axes, ensemble, ensemble.reporting.moments)
    for name, _, start, _ in ensemble.spans():
        if -len(course) <= start < 0:
            date = ensemble.reporting.moments([start])[0]
            axes.axvline(date, color=PLOT_STYLE.grey, linewidth=0.6)
            axes.annotate(label(name, 24, 1), (date, 0.97), **_ALONG_A_LINE)
    r_t, low, high = fit.estimates.loc["r_t"]
    axes.set_title(f"R_t on {shown(seen.index[-1])}: {r_t:.2f} (95 %: {low:.2f} to {high:.2f})")


def _band(axes: Axes, course: pd.DataFrame, column: str, name: str) -> None:
    draw_bands(axes, course[[f"{column}_low", column, f"{column}_high"]], _FITTED)
    axes.lines[-1].set_label("Median of the members")
    axes.collections[-1].set_label(name)


def _count_axes(axes: Axes, counts: pd.Series, ylabel: str) -> None:
    count_scale(axes, counts)
    _time_axis(axes, counts.index, ylabel)


def _time_axis(axes: Axes, index: pd.Index, ylabel: str) -> None:
    dated = isinstance(index, pd.DatetimeIndex)
    if dated:
        axes.set_xticks(*date_ticks(index.min(), index.max(), most=8))
    axes.set(xlabel="Date" if dated else "Day", ylabel=ylabel)


def _households(axes: Axes, fit: HouseholdFit) -> None:
    counts = fit.counts[fit.counts[["observed", "fitted"]].max(axis=1) >= 0.5]
    if len(counts) > _MOST_BARS:
        counts = fit.counts.groupby("infected", as_index=False).sum()
        counts = counts.loc[: counts["observed"].to_numpy().nonzero()[0][-1]]
        names, xlabel = counts["infected"].astype(str), "Number infected, over all sizes"
    else:
        names = counts["infected"].astype(str) + "/" + counts["size"].astype(str)
        xlabel = "Number infected / size of the household"
    sns.barplot(x=names, y=counts["observed"], color=_OBSERVED, label="Observed", ax=axes)
    sns.scatterplot(x=names, y=counts["fitted"], color=_FITTED, marker="D", label="Fitted", ax=axes)
    axes.xaxis.set_major_locator(MaxNLocator(_MOST_BARS, integer=True))
    axes.set_xlim(-0.7, len(counts) - 0.3)
    axes.tick_params("x", labelsize=6.5 if len(counts) <= 20 else 5)
    low, high = fit.lambda_h_interval
    axes.set(
        title=f"Households: λ_H = {fit.lambda_h:.3g} a day (95 %: {low:.3g} to {high:.3g})",
        xlabel=xlabel,
        ylabel="Households",
    )


def _sweep(axes: Axes, sweep: pd.DataFrame, assumed: float) -> None:
    table = sweep.replace(math.inf, math.nan)
    lines = {
        "final_size": ("Final size", "black", "-"),
        "vaccination_threshold": ("Immunity needed", _FITTED, "-"),
        **{
            name: (f"Teleworking needed, {name}", colour, PLOT_STYLE.dashes[name])
            for name, colour in PLOT_STYLE.strategies.items()
        },
    }
    for name, (title, colour, dashes) in lines.items():
        if table[name].notna().any():
            sns.lineplot(table[name], color=colour, ls=dashes, marker=".", label=title, ax=axes)
    axes.axvline(assumed, color=PLOT_STYLE.grey, ls=":", label="Assumed")
    axes.xaxis.set_major_formatter(PERCENT)
    axes.yaxis.set_major_formatter(PERCENT)
    enough = table["cap"].notna()
    remark = "" if enough.all() else " (no marker: teleworking is not enough)"
    axes.set(
        title=f"What the data cannot tell{remark}",
        xlabel="Fraction at work, of the infections outside the home",
        ylabel="Share of people, or of workers",
        ylim=(0, 1.02),
    )
