"""Figure 2.1: the study's workplace sizes."""

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from store.results import Results

from . import style


def table(results: Results) -> pd.DataFrame:
    sizes = results.workplaces
    return pd.DataFrame(
        {"size": sizes.support, "workplaces": sizes.shares, "people": sizes.people_shares}
    )


def draw(table: pd.DataFrame, results: Results) -> Figure:
    figure, grid = style.panels(1, 2, 2.7)
    labels = {
        "workplaces": r"Share of workplaces $\pi_k$",
        "people": r"Share of people $\hat\pi_k$",
    }
    colour = style.LAYER_COLOURS["workplace"]
    # seaborn counts a bar's width in units of the smallest gap between sizes.
    width = 0.7 / (table["size"].diff().min() if len(table) > 1 else 1)
    for axes, (column, label) in zip(grid[0], labels.items(), strict=True):
        sns.barplot(
            table,
            x="size",
            y=column,
            native_scale=True,
            errorbar=None,
            width=width,
            color=colour,
            saturation=1,
            edgecolor=colour,  # keeps a bar visible among hundreds of sizes
            linewidth=0.4,
            ax=axes,
        )
        axes.set(xlabel=style.AXIS_LABELS["size"], ylabel=label)
        if table["size"].max() > 100:
            axes.set(xscale="log", yscale="log")
        else:
            axes.set_xlim(-0.5, 1.02 * table["size"].max() + 1)
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    sizes = results.workplaces
    moments = f"Mean {sizes.mean:.2f}, variance {sizes.variance:.1f}."
    style.footnote(figure, moments, workplaces=sizes)
    return figure
