"""Whether the growth rate depends on the days that a count covers, where those are in doubt."""

import math
from contextlib import suppress
from typing import NamedTuple

from statsmodels.genmod.families import Poisson

from ...core.refusals import Refusal
from ..counts.coverage import Reports, which_days
from ..counts.window import Covered, on_shared
from .regression import Regression

_RULED_OUT = 2  # times the deviance of the reading in use
_MIXED = 3  # times the scatter of the counts that are not next to a gap
_DIFFERENT, _ERRORS = 0.1, 2  # a share of the growth rate, and a number of standard errors


class _Line(NamedTuple):
    rate: float
    error: float
    scatter: float  # the deviance for each degree of freedom, and at least that of Poisson noise


def deviance(reports: Reports) -> float:
    return float(Regression.of(reports).fitted(Poisson()).deviance)


def _line(reports: Reports) -> _Line:
    model = Regression.of(reports)
    fit = model.fitted(Poisson())
    scatter = max(fit.deviance / max(fit.df_resid, 1), 1)
    return _Line(
        fit.params[-1] / model.half, fit.bse[-1] / model.half * math.sqrt(scatter), scatter
    )


def check_readings(covered: Covered) -> None:
    """Ask if another reading fits far better, or has another growth rate and is not ruled out.

    Gaps of several kinds show as counts next to them that lie far from the line of the others.
    """
    used, lines = covered.used, {}
    for name, reports in covered.readings.items():
        with suppress(Refusal):  # a reading under which the counts jump too much
            lines[name] = _line(reports)
    if not lines:
        return
    own = _line(used)
    for name, line in lines.items():
        rival, is_closer = covered.readings[name], own.scatter > _MIXED * line.scatter
        noise = _ERRORS * min(line.error, own.error)
        differs = abs(line.rate - own.rate) > max(_DIFFERENT * abs(own.rate), noise)
        if name == "unknown":
            is_open = differs and is_closer
        else:
            is_open = (differs or is_closer) and (
                on_shared(deviance, rival, used) < _RULED_OUT * on_shared(deviance, used, rival)
            )
        if is_open:
            raise which_days(covered.span, _hints(lines))


def _hints(lines: dict[str, _Line]) -> dict[str, str]:
    best = min(line.scatter for line in lines.values())
    return {
        name: f"r near {line.rate:.2g}" + " but a poor fit" * bool(line.scatter > _MIXED * best)
        for name, line in lines.items()
    }
