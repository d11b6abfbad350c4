"""What the first simulator knows of a run, at the moment when it is handed over."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.simulation import epidemic as counted
from ..core.simulation.calendar import Calendar
from ..core.simulation.population import Part
from .pairing import Layer
from .world import SCHOOL, WORKPLACE


class Known(NamedTuple):
    """The cases are the exposed, then the infectious, then those who have recovered lately."""

    homes: Layer
    places: Layer
    kinds: NDArray[np.uint8]  # by place
    teleworking: NDArray[Any]  # by place, how many of the susceptible
    teleworks: NDArray[np.bool_]  # by case
    onsets: NDArray[np.float64]  # by case: NaN if it is still to come, and −∞ if it was long ago
    recoveries: NDArray[np.float64]  # by case: NaN if it is not drawn yet, and −∞ if it is past


def hand_over(
    epidemic: counted.Epidemic,
    parts: dict[str, Part],
    calendar: Calendar | None,
    infectious_rows: int,
    recent: list[NDArray[Any]],
) -> Known:
    """`recent` holds the log's onsets, as far back as a case may still be found."""
    cohorts = {name: epidemic.cohorts[part.cohorts] for name, part in parts.items()}
    sizes = {
        name: np.repeat(x["size"], x["count"]).astype(np.uint16) for name, x in cohorts.items()
    }
    at_home, twins = sizes.pop("household"), len(sizes.pop("away", ()))
    kinds = [{"workplace": WORKPLACE, "school": SCHOOL}.get(name, 0) for name in sizes]
    by_day = np.concatenate(list(sizes.values()))
    # The structures are the households, the places from the workplaces on, and then their twins.
    ends = np.cumsum([len(at_home), len(by_day), twins])
    homes, places, away, _ = np.split(epidemic.structures["susceptible"], ends)
    teleworking = np.pad(away, (0, len(by_day) - twins))

    cases, onsets, recoveries = _cases(epidemic, calendar, infectious_rows, recent)
    place = cases[:, counted.DAYTIME] - len(at_home)
    return Known(
        Layer(at_home, homes.copy(), cases[:, counted.HOME]),
        Layer(by_day, places + teleworking, place % len(by_day)),
        np.repeat(np.array(kinds, np.uint8), list(map(len, sizes.values()))),
        teleworking,
        place >= len(by_day),
        onsets,
        recoveries,
    )


def _cases(
    epidemic: counted.Epidemic,
    calendar: Calendar | None,
    infectious_rows: int,
    recent: list[NDArray[Any]],
) -> tuple[NDArray[np.uint32], NDArray[np.float64], NDArray[np.float64]]:
    """Each case as its household, its place and its rank, and the onsets and the recoveries."""
    state, words = epidemic.state[0], counted.CASE_WORDS
    exposed, infectious = (
        epidemic.slots[state["base"][kind] :][: words * rows].reshape(-1, words)
        for kind, rows in (
            (counted.ONSET, int(state["count"][counted.ONSET])),
            (counted.RECOVERY, infectious_rows),
        )
    )
    due = (
        calendar.entries["due"][:infectious_rows] if calendar else np.full(infectious_rows, np.nan)
    )
    filled = infectious[:, counted.HOME] != counted.NOBODY
    infectious, due = infectious[filled], due[filled]

    log = np.concatenate([np.empty(0, counted.EVENT), *recent])
    recovered = log[~np.isin(log["person"], infectious[:, -1])]
    columns = [recovered[name] for name in ("household", "workplace", "person")]
    cases = np.concatenate([exposed, infectious, np.column_stack(columns)])
    by_rank = np.full(int(state["infected"]), -np.inf)
    by_rank[exposed[:, -1]], by_rank[log["person"]] = np.nan, log["time"]
    recoveries = [np.full(len(exposed), np.nan), due, np.full(len(recovered), -np.inf)]
    return cases, by_rank[cases[:, -1]], np.concatenate(recoveries)
