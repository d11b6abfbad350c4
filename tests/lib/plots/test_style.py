"""The style that all pictures share."""

import io
import pickle

import matplotlib as mpl
import pytest
from matplotlib.figure import Figure

from epifootprint import PLOT_STYLE
from support.messages import refused


def _picture(format):
    with PLOT_STYLE.context():
        figure = Figure((2, 1))
        figure.subplots().plot([0, 1], [1, 0])
        figure.suptitle(PLOT_STYLE.escape(r"$\frac$ 流感"))
    PLOT_STYLE.save(figure, file := io.BytesIO(), format)
    return file.getvalue()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("format", ["png", "pdf", "svg"])
def test_bytes_depend_on_neither_the_date_nor_the_callers_settings(format, monkeypatch):
    first = _picture(format)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with mpl.rc_context({"font.size": 20, "axes.facecolor": "red", "savefig.bbox": "tight"}):
        assert _picture(format) == first
        assert (mpl.rcParams["font.size"], mpl.rcParams["axes.grid"]) == (20, False)


def test_an_unknown_format_is_refused(tmp_path):
    with refused("invalid", "format", "'doc'", "'png'"):
        PLOT_STYLE.save(Figure(), tmp_path / "a.doc")


def test_it_survives_pickling():
    assert pickle.loads(pickle.dumps(PLOT_STYLE)) is PLOT_STYLE
