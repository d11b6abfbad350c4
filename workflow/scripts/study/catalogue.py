"""Every figure and table: its number in the article, what it is made from, and our caption."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from .sets import TELEWORK
from .variants import parse_variant


@dataclass(frozen=True)
class Figure:
    """One figure. `module` is its family in figures/, and `options` tell it from the others.

    It reads the runs of `variants` on `set_name`, and shows the scenarios that the table's
    shown_in column gives to `shows`, or all of them.
    """

    id: str
    name: str
    module: str
    caption: str
    variants: Sequence[str] = ()
    set_name: str | None = None
    shows: str | None = None
    illustration: str | None = None
    options: dict[str, Any] = field(default_factory=dict)

    @property
    def stem(self) -> str:
        return f"{self.id}_{self.name}"

    @property
    def from_article(self) -> bool:
        return not self.id.startswith("X")

    @property
    def drawing_options(self) -> dict[str, Any]:
        """All that its module needs. The caption is not among it."""
        shared = ("module", "variants", "set_name", "from_article")
        return {name: getattr(self, name) for name in shared} | self.options


_ERRORS = (
    "The reduced model's value minus the simulated one, over the outbreaks on set A. A box spans "
    "the quartiles, its whiskers 95 % of the outbreaks, and dots mark the extremes. "
    "An error of 0.05 is 5 points. These are single runs, so they scatter more than the exact "
    "values on which most verdicts rest."
)
_PLANE = (
    "Final size against peak size for each outbreak on set A. A uniformly mixing epidemic can "
    "only lie on the black line, whatever its contact rate."
)
_VARIANCE_FIGURES = [
    ("3-4", "sir", "B", "3-4"),
    ("3-7", "sublinear", "B", "3-4"),
    ("S2", "sir", "B", "S2"),
    ("S3", "sir", "C", "3-4"),
    ("S4", "sir", "C", "S2"),
    ("S5", "sublinear", "B", "S2"),
    ("S6", "sublinear", "C", "3-4"),
    ("S7", "sublinear", "C", "S2"),
]


def figures(variants: Sequence[str]) -> list[Figure]:
    """All the figures in the article's order, including those that a study has no runs for."""
    sir: dict[str, Any] = {"variants": ["sir"], "set_name": "A"}
    listed = [
        Figure(
            "2-1",
            "workplace_sizes",
            "workplace_sizes",
            "The study's workplace sizes, as shares of workplaces and as shares of people.",
        ),
        Figure(
            "2-2",
            "teleworking_strategies",
            "strategies",
            "Who stays on site under each strategy. Both send half of a workplace home, on "
            "average over the sizes 1 to 50, but the sublinear one spares small workplaces.",
        ),
        Figure(
            "3-1",
            "outbreak_generations",
            "generations",
            "One small simulated outbreak, with rates chosen for the picture. Left: its people and "
            "structures, with an arrow from each infector. Right: the same cases in the "
            "generations of the branching process, where everybody infected in a structure "
            "descends from its first case. "
            "A label is the parent's, followed by the child's rank.",
            illustration="outbreak",
        ),
        Figure(
            "3-2",
            "outbreak_threshold",
            "final_sizes",
            "The final sizes of the runs on set A, outbreaks or not, against the "
            "exact R_I of its distribution.",
            shows="3-2",
            options={"against": "r_i"},
            **sir,
        ),
        Figure(
            "3-3",
            "workplace_epidemics",
            "within_workplace",
            "How many colleagues one case infects in an isolated workplace, directly or not. The "
            "values are exact, and the dashed lines are least-squares fits.",
            shows="3-3",
        ),
        Figure(
            "3-5",
            "teleworking_threshold",
            "teleworking",
            "R_I and the shares of infection by layer as teleworking grows. The values are exact, "
            "and the vertical lines mark where each strategy brings R_I to 1. The curves have "
            "steps because the number on site is rounded up.",
            shows="3-5",
            options={"strategies": ["linear", "sublinear"], "beside": "shares"},
        ),
        Figure(
            "3-6",
            "teleworking_outcomes",
            "teleworking_outcomes",
            "Simulated outbreaks under the two teleworking strategies. Lines join the means.",
            variants=["sir"],
            set_name=TELEWORK,
            shows="3-6",
        ),
        Figure(
            "4-1",
            "household_tree",
            "household_tree",
            "The outbreak of figure 3.1 as a tree of households, each named after its first case. "
            "A link is global if that case was infected in the general population, and local if "
            "at work. A local link starts from the household that brought infection to the "
            "workplace.",
            illustration="outbreak",
        ),
        Figure(
            "4-2",
            "reduced_trajectories",
            "trajectories",
            "Simulated outbreaks beside the reduced model. Time 0 is when 1 % are infectious, "
            "which is also how the reduced model starts.",
            shows="4-2",
            illustration="trajectories",
            options={"limit": False},
        ),
        Figure(
            "4-3",
            "reduction_errors",
            "reduction",
            f"Top: {_ERRORS[0].lower()}{_ERRORS[1:]} The dashed lines are the article's bound of 5 "
            f"points. Bottom: {_PLANE[0].lower()}{_PLANE[1:]}",
            options={"boxes": True, "plane": True, "bound": True},
            **sir,
        ),
        Figure(
            "B-1",
            "scenario_landscape",
            "landscape",
            "p_G and the reduced model's R_0 = 1 + r/γ for each scenario on set A, and in black on "
            "the study's own workplaces. The bands are two published estimates. The article's "
            "other points from the literature are left out, because its text does not give them.",
            **sir,
        ),
        Figure(
            "S1",
            "final_size_by_general_share",
            "final_sizes",
            "The final sizes of the runs on set A, outbreaks or not, against the "
            "exact p_G of its distribution.",
            options={"against": "p_g"},
            **sir,
        ),
        *(_variance_figure(*row) for row in _VARIANCE_FIGURES),
        *_robustness_figures(variants),
        Figure(
            "X1",
            "limit_trajectories",
            "trajectories",
            "Figure 4.2 with the large-population limit, which starts from one case in a million "
            "and is shifted in time as the runs are.",
            shows="4-2",
            illustration="trajectories",
            options={"limit": True},
        ),
        Figure(
            "X2",
            "exact_method_errors",
            "method_errors",
            "Each method's value minus the simulated one, over the outbreaks on set A. Final sizes "
            "cover every distribution and peaks one in ten. A box spans the quartiles and its "
            "whiskers 95 % of the outbreaks, so an exact method's box is the noise of the runs.",
            **sir,
        ),
        Figure(
            "X3",
            "teleworking_strategies_compared",
            "teleworking",
            "R_I and the exact final size under the article's two strategies and under a cap on "
            "attendance. The vertical lines mark where each brings R_I to 1.",
            shows="3-5",
            options={"strategies": ["linear", "sublinear", "cap"], "beside": "final_size"},
        ),
        Figure(
            "X4",
            "teleworking_delay",
            "delay",
            "How a delay weakens each teleworking strategy. One person in a thousand is "
            "infectious at time 0. "
            "Teleworking begins then, or once 1, 3, 10, 20 or 35 % have been infected, and never "
            "ends. Points are means of paired runs, at the mean time of the start, and bands are "
            "their 95 % intervals.",
            shows="3-5",
            illustration="delays",
        ),
        Figure(
            "X5",
            "days_at_home",
            "days_at_home",
            "What each measure achieves for the days at home that it costs. All hold from time 0, "
            "when one person in a thousand is infectious, for about as long as the epidemic would "
            "last without them, and sizes are those reached by then. Teleworking has rates of 15 "
            "to 75 %, and rotas 2 to 4 teams with turns of 1.4 mean infectious periods. Half of "
            "the cases are found, 0.4 periods after they become infectious. Their workplace then "
            "closes for 0.25 to 10 periods, or they and all their housemates stay at home for "
            "0.25 to 3 periods. Lines join the strengths in order, and bars are 95 % intervals.",
            shows="X5",
            illustration="days_at_home",
        ),
    ]
    return sorted(listed, key=lambda figure: (figure.id[0], int(figure.id[1:].lstrip("-"))))


def _variance_figure(figure_id: str, variant: str, set_name: str, shows: str) -> Figure:
    rates = "linear" if variant == "sir" else variant
    return Figure(
        figure_id,
        f"variance_{rates}_{set_name}",
        "variance",
        f"The effect of the variance of workplace sizes at a fixed mean (set {set_name}), under "
        f"{rates} rates. Growth rates are exact, sizes are those of simulated outbreaks, and the "
        "black lines are least-squares fits.",
        variants=[variant],
        set_name=set_name,
        shows=shows,
    )


def _robustness_figures(names: Sequence[str]) -> list[Figure]:
    variants = [parse_variant(name) for name in names]
    spread = [each.name for each in variants if each.period_shape < 1]
    regular = [each.name for each in variants if each.period_shape > 1]
    latent = [each.name for each in variants if each.mu is not None]
    rows = [
        ("S8", "errors_gamma_spread", spread, "Periods more variable than exponential ones."),
        ("S9", "errors_gamma_regular", regular, "Periods less variable than exponential ones."),
        ("S10", "errors_seir", latent, "A latent period, in both models."),
        ("S11", "outcomes_seir", latent, "A latent period."),
        ("S12", "errors_sublinear", ["sublinear"], "Sublinear rates within structures."),
    ]
    return [
        Figure(
            figure_id,
            f"reduction_{name}",
            "reduction",
            f"{subject} {_PLANE if figure_id == 'S11' else _ERRORS}",
            variants=chosen,
            set_name="A",
            options={"boxes": figure_id != "S11", "plane": figure_id == "S11"},
        )
        for figure_id, name, chosen, subject in rows
    ]


# By file stem, which starts with the number in the article.
TABLES = {
    "1_household_sizes": "The study's household sizes.",
    "2_size_distributions": "The size distributions, with the article's values where they apply.",
    "3_scenarios": "The scenarios.",
    "B1_scenario_values": (
        "Each scenario's rates and, on the study's own sizes, its exact growth rate, R_I and "
        "shares of infection. The article's values follow in brackets where they apply."
    ),
    "C1_methods": "How each quantity is computed, here and in the article.",
}


def number_of(stem: str) -> str:
    """How the article numbers the figure or table of this file: `3-4_…` is 3.4."""
    return stem.split("_")[0].replace("-", ".")
