"""The targets of a calibration: which go together, and what they ask of each layer."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..core import checks
from ..core.model import MAX_RATE, Model, worker_share
from ..core.refusals import Message, Option, Refusal
from ..core.theory.structures import slowest_stage

_SPEEDS = ("growth_rate", "doubling_time", "r_i", "r_0")
_PLACES = (
    ("p_g", "p_h", "p_w"),
    ("p_h", "work_fraction"),
    ("lambda_h", "work_fraction"),
    ("household_attack_rate", "work_fraction"),
)
_ROUNDING = 1e-9


class Split(NamedTuple):
    """The shares of infections by place."""

    general: float
    household: float
    workplace: float
    school: float

    def odds(self, kind: str) -> float:
        """The share of one kind of structure, over that of all the other layers."""
        share = getattr(self, kind)
        other_layer = self.workplace + self.school if kind == "household" else self.household
        rest = self.general + other_layer
        return share and (share / rest if rest else math.inf)


class Targets(NamedTuple):
    equation: str  # "growth_rate", "r_i" or "r_0"
    speed: float  # its root
    wording: str  # the speed as it was given
    home_share: float | None  # None if λ_H is fixed instead
    fractions: tuple[float, float, float]  # outside the home: general, at work and at school
    by_shares: bool  # p_w was given, not work_fraction

    def split(self, home: float, outside: float) -> Split:
        general, work, school = (outside * fraction for fraction in self.fractions)
        return Split(general, home, work, school)

    def check_met(self, wanted: Split, met: Split) -> None:
        """Refuse the shares that fall short, each in the terms in which it was given."""
        faults = []
        for kind in ("household", "workplace", "school"):
            if getattr(met, kind) < getattr(wanted, kind) * (1 - _ROUNDING):
                (name, asked), (_, most) = self._as_given(kind, wanted), self._as_given(kind, met)
                faults.append(
                    f"{name} = {asked:.4g} is out of reach: with {self.wording}, {kind}s of these "
                    f"sizes account for at most {name} = {math.floor(most * 1e4) / 1e4:.4g}"
                )
        if faults:
            raise out_of_reach("; ".join(faults))

    def _as_given(self, kind: str, split: Split) -> tuple[str, float]:
        if kind == "household":
            return "p_h", split.household
        if kind == "workplace" and self.by_shares:
            return "p_w", split.workplace + split.school
        name = "work_fraction" if kind == "workplace" else "school_fraction"
        return name, getattr(split, kind) / (split.general + split.workplace + split.school)


def out_of_reach(cause: str) -> Refusal:
    return Refusal(
        cause, Message("Lower it, or ask for the nearest fit ({nearest:bare})"), kind="out_of_reach"
    )


def checked_targets(arguments: Mapping[str, float | None], model: Model) -> Targets:
    """The targets among the arguments of `calibrate`, for this population and disease."""
    given = {name: value for name, value in arguments.items() if value is not None}
    if not worker_share(model) and "p_w" not in given:
        given.setdefault("work_fraction", 0.0)
    speeds = [name for name in _SPEEDS if name in given]
    places = given.keys() - {*_SPEEDS, "school_fraction"}
    if len(speeds) != 1 or places not in map(set, _PLACES):
        named = [name for name, value in arguments.items() if value is not None]
        too_many = len(speeds) > 1 or not any(map(places.issubset, _PLACES))
        raise Refusal(
            Message(
                "give exactly one of {}, and one of these combinations: {}; {}; {}; {}. With "
                "schools, add {school_fraction:bare}. Given: {}",
                *map(_listed, (_SPEEDS, *_PLACES)),
                _listed(named, ", ") if named else "no target",
            ),
            kind="conflict" if too_many else "missing",
        )
    if model.schools and "school_fraction" not in given:
        cause = Message(
            "with schools, give {school_fraction:bare} too: the fraction of the infections "
            "outside the home that happen at school"
        )
        raise Refusal(cause, kind="missing")
    equation, speed = _speed(speeds[0], given[speeds[0]], model)
    wording = f"{speeds[0]} = {given[speeds[0]]:g}"
    return Targets(equation, speed, wording, *_places(given, model), "p_w" in given)


def _speed(name: str, value: float, model: Model) -> tuple[str, float]:
    if name == "doubling_time":
        return "growth_rate", math.log(2) / checks.number(name, value, 1 / MAX_RATE)
    if name == "growth_rate":
        return name, checks.number(name, value, -slowest_stage(model), MAX_RATE, strict=True)
    return name, checks.number(name, value, 0, 1e6, strict=True)


def _places(
    given: Mapping[str, float], model: Model
) -> tuple[float | None, tuple[float, float, float]]:
    names = ("p_g", "p_h", "p_w", "work_fraction", "school_fraction")
    p_g, p_h, p_w, work, school = (checks.number(name, given.get(name, 0), 0, 1) for name in names)
    if school and not model.schools:
        cause = "{school_fraction:bare} is above 0, and there are no schools: give their sizes"
        raise Refusal(Message(cause), kind="conflict")
    if "p_w" in given:
        total = p_g + p_h + p_w
        if abs(total - 1) > 0.0100001:
            raise Refusal(
                Message("{} must add up to 1, not {:g}", _listed(names[:3]), total), kind="conflict"
            )
        p_h, daytime = p_h / total, p_w / (p_g + p_w) if p_w else 0.0
        if school > daytime + _ROUNDING:
            most = f"at most p_w / (p_g + p_w) = {daytime:.4g}, since p_w includes schools"
            raise checks.must_be("school_fraction", most, school)
        work = daytime - school if daytime - school > _ROUNDING * school else 0.0
    elif work + school > 1 + _ROUNDING:
        raise Refusal(
            Message("{} must add up to at most 1, not {:g}", _listed(names[3:]), work + school),
            kind="conflict",
        )
    if work and not worker_share(model):
        raise Refusal(
            "the targets put infections at work, and nobody works: give them none", kind="conflict"
        )
    return p_h if "p_h" in given else None, (max(1 - work - school, 0), work, school)


def _listed(names: Sequence[str], last: str = " and ") -> Message:
    template = last.join(filter(None, [", ".join(["{}"] * (len(names) - 1)), "{}"]))
    return Message(template, *(Option(name, bare=True) for name in names))
