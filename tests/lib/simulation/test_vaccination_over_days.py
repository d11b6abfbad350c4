"""`vaccinate_over`, where nobody infects anybody. Tolerances are 4 standard errors."""

from dataclasses import replace

import numpy as np
import pytest

import epifootprint as ef
from support.messages import kinds, noted, refused
from support.policies import TOWN
from support.sampling import TOLERANCE, errors_from

PEOPLE = 5000
# The one case keeps the run going.
IDLE = replace(TOWN, lambda_h=0, lambda_w=0, lambda_s=0, beta_g=0, gamma=1e-9)


def immune(*measures):
    """By run, the share of the others who are immune at noon of each day."""
    curves = ef.simulate_curves(IDLE, PEOPLE, 100, measures=measures, days=20, step=0.5)
    return curves.pivot(index="time", columns="run", values="immune").iloc[1::2] / (PEOPLE - 1)


@pytest.mark.parametrize("when", [{"start": 3}, {"start": 3, "duration": 2, "scale_general": 0}])
def test_as_many_are_reached_on_each_day_and_in_the_end_the_share_asked(when):
    found = immune(ef.Measure(vaccinate=0.8, vaccinate_over=8, **when))
    daily = np.diff(found, axis=0, prepend=0)
    assert not daily[:3].any()
    assert not daily[11:].any()
    for day in daily[3:11]:
        assert errors_from(day, 0.1) < TOLERANCE < errors_from(day, 0.104)
    assert errors_from(found.iloc[-1], 0.8) < TOLERANCE


def test_everybody_can_be_reached_and_two_campaigns_are_independent():
    assert (immune(ef.Measure(vaccinate=1, vaccinate_over=7)).loc[6.5] == 1).all()
    both = immune(*(ef.Measure(start=day, vaccinate=0.5, vaccinate_over=6) for day in (0, 2)))
    assert errors_from(both.iloc[-1], 0.75) < TOLERANCE


def test_over_one_day_it_is_the_vaccination_at_once():
    at_once = ef.Measure(trigger=0.02, vaccinate=0.3)
    plain, over_one = (
        ef.simulate(TOWN, 2000, 5, initial_infected=10, measures=[each])
        for each in (at_once, replace(at_once, vaccinate_over=1))
    )
    assert plain.equals(over_one)


def test_a_vaccination_with_a_duration_keeps_its_meaning_and_gets_a_warning(tmp_path):
    (tmp_path / "p.csv").write_text(
        "policy,start,duration,vaccinate,vaccinate_over,scale_school\n"
        "at once,10,,20%,,\nmistaken,10,56,20%,,\nspread,10,,20%,56,\nwith closure,10,56,20%,,0\n"
    )
    found = ef.compare(TOWN, ef.read_policies(tmp_path / "p.csv"), 5000, 20, initial_infected=50)
    averted = found.summary.averted
    assert averted["mistaken"] == averted["at once"] > 1.5 * averted["spread"] > 0
    assert kinds(found.warnings).count("at_once") == 1
    assert noted(found.warnings, "at_once", "mistaken", "vaccinate_over") in found.to_html()
    assert list(found.phases.query("policy == 'spread'").start) == [10, 65]


@pytest.mark.parametrize(
    ("fields", "kind"),
    [
        ({"vaccinate_over": 5}, "missing"),
        ({"vaccinate_over": 0, "vaccinate": 0.1}, "invalid"),
        ({"vaccinate_over": 2.5, "vaccinate": 0.1}, "invalid"),
    ],
)
def test_days_that_cannot_spread_a_vaccination_are_refused(fields, kind):
    with refused(kind, "vaccinate_over"):
        ef.Measure(**fields)
