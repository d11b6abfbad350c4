"""What the pictures and the page show."""

import base64
import io
import re
from dataclasses import replace
from datetime import date

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import epifootprint as ef
from epifootprint.presenting.plots.canvas import date_ticks
from support.article import scenario
from support.messages import noted, refused
from support.policies import AWKWARD_NAMES, STOP, TOWN

MEASURE = ef.Measure(start=10, end=30, scale_school=0, teleworking_rate=0.5)


@pytest.fixture(scope="module")
def comparison():
    return ef.compare(TOWN, {name: [MEASURE] for name in AWKWARD_NAMES}, 2000, 8, 0, 40)


def words(figure):
    return " ".join(each.get_text() for each in figure.findobj(mpl.text.Text))


def shaded(axes):
    return [(each.get_x(), each.get_x() + each.get_width()) for each in axes.patches]


def test_curves_show_each_policys_median_and_its_measures(comparison):
    nothing, first, *_ = comparison.plot_curves().axes
    assert (shaded(nothing), shaded(first)) == ([], [(10, 30)])
    median = comparison.bands(AWKWARD_NAMES[0])["median"] / 2000
    assert list(first.lines[-1].get_ydata()) == pytest.approx(list(median))


def test_costs_show_every_policy_per_head(comparison):
    figure = comparison.plot_costs()
    for_good = comparison.summary.for_good.iloc[1] / 2000
    points = figure.axes[2].collections[-1].get_offsets().tolist()
    assert points == [pytest.approx([20, for_good])] * len(AWKWARD_NAMES)
    assert len(figure.legends[0].texts) == len(AWKWARD_NAMES)


def test_costs_show_what_is_averted_for_good_and_not_what_is_only_postponed():
    stop = ef.Measure(trigger=0.03, duration=90, **STOP)
    found = ef.compare(TOWN, {"a": [stop]}, 2000, 12, 0, 20)
    row = found.summary.loc["a"] / 2000
    assert row.for_good_low < row.for_good_high < row.averted_low
    for axes in found.plot_costs().axes:
        intervals, points = axes.collections
        assert points.get_offsets()[:, 1].tolist() == pytest.approx([row.for_good])
        (interval,) = intervals.get_segments()
        assert list(interval[:, 1]) == pytest.approx([row.for_good_low, row.for_good_high])


def test_the_page_is_offline_keeps_names_as_text_and_holds_its_numbers(comparison):
    page = comparison.to_html(["<b>a note</b>"])
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert "&lt;b&gt;a note" in page
    assert all(re.match("data:|#", each) for each in re.findall(r'(?:src|href)="(.{5})', page))
    content = re.search(r'download="summary.csv" href="[^,]*,([^"]*)', page)[1]
    saved = pd.read_csv(io.BytesIO(base64.b64decode(content)), index_col="policy")
    assert saved.to_numpy() == pytest.approx(comparison.summary.to_numpy())
    assert "'=1+1" in saved.index
    assert f">{comparison.summary.averted.iloc[1]:,.0f}<" in page


def test_without_an_outbreak_pictures_and_page_say_so():
    model = replace(TOWN, beta_g=0, lambda_h=0)
    found = ef.compare(model, {"a": [MEASURE]}, 2000, 1)
    page = found.to_html()
    assert noted(found.warnings, "no_outbreak") in page
    assert not re.search(r"\bnan\b", re.sub('"data:[^"]*', "", page))
    figures = found.plot_curves(), found.plot_costs(), ef.plot_runs(found.tables["a"][1])
    for figure in (*figures, ef.plot_analysis(model), ef.plot_teleworking(model, "cap")):
        assert "No outbreak" in words(figure)


def test_runs_are_drawn_for_a_notebook_and_leave_its_settings_alone():
    measures = [ef.Measure(trigger=0.1, duration=5, scale_general=0.5)]
    runs, curves = ef.run_epidemics(TOWN, 2000, 1, 0, 40, measures=measures, step=0.5)
    with mpl.rc_context({"font.size": 31}):
        figure = ef.plot_runs(curves, measures)
        assert mpl.rcParams["font.size"] == 31
    assert figure._repr_png_()[0].startswith(b"\x89PNG")
    left, right = figure.axes
    assert shaded(left)[0][0] == pytest.approx(runs.start_1[0], abs=0.5)
    infections = sum(line.get_ydata().sum() for line in right.lines) * 0.5 * 2000
    assert infections == pytest.approx(runs.final_size[0] - 40)
    with refused("invalid", "simulate_curves"):
        ef.plot_runs(runs)
    with refused("invalid", "curves"):
        ef.plot_runs(curves[:0])
    with refused("repeated", "curves"):
        ef.plot_runs(pd.concat([curves, curves]))
    with refused("conflict"):
        ef.plot_runs(curves, [ef.Measure(start="2026-03-30", scale_general=0.5)])


def test_theory_is_drawn_as_it_is_computed():
    model = scenario(6)
    course, shares = ef.plot_analysis(model).axes
    peak = ef.large_population_limit(model, 1e-6).peak_size
    assert course.lines[0].get_ydata().max() == pytest.approx(peak, rel=1e-3)
    assert shares.containers[0][0].get_height() == ef.reproduction_number(model).p_g
    _, curve, dot = ef.plot_teleworking(model, "cap").axes[0].lines
    assert curve.get_ydata()[0] == pytest.approx(ef.reproduction_number(model).r_i)
    assert dot.get_xydata().tolist() == [[ef.teleworking_threshold(model, "cap"), 1]]


@pytest.mark.filterwarnings("ignore:Glyph")
def test_the_page_has_the_numbers_that_stand_for_names_in_its_pictures():
    found = ef.compare(TOWN, {"休校": [MEASURE]}, 500, 2)
    assert "<bdi>#1 休校</bdi>" in found.to_html()


@pytest.mark.parametrize(
    "options", [{"days": 10, "initial_infected": 50}, {"imports": 0.1, "days": 5}, {}], ids=str
)
def test_the_picture_of_runs_finds_the_outbreaks_that_a_comparison_does(options):
    stop = [ef.Measure(trigger=0.005, **STOP)]
    found = ef.compare(TOWN, {"a": stop}, 20_000, 20, **options)
    for name, outbreaks in found.summary.outbreaks.items():
        assert outbreaks > 5
        figure = ef.plot_runs(found.tables[name][1], found.policies[name])
        assert f"{outbreaks} of 20" in words(figure)


def test_a_small_wave_can_be_read_beside_a_large_one(comparison):
    assert comparison.plot_curves().axes[0].get_yscale() == "linear"
    found = ef.compare(TOWN, {"a": [ef.Measure(trigger=0.003, **STOP)]}, 20_000, 5, 0, 40)
    axes = found.plot_curves().axes[1]
    low, high = np.log(axes.get_ylim())
    peak = np.log(found.bands("a")["median"].max() / 20_000)
    assert axes.get_yscale() == "log"
    assert 0.3 < (peak - low) / (high - low) < 1


@given(st.dates(date(1990, 1, 1), date(2100, 1, 1)), st.integers(7, 5000), st.integers(5, 12))
def test_date_ticks_are_evenly_spaced(first, days, most):
    first = pd.Timestamp(first)
    ticks, labels = date_ticks(first, first + pd.Timedelta(days=days), most=most)
    steps = np.diff(ticks.year * 12 + ticks.month if (ticks.day == 1).all() else ticks)
    assert len(set(steps)) == 1
    assert 2 <= len(ticks) == len(set(labels)) <= most
