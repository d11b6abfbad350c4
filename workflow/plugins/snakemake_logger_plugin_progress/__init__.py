"""`--logger progress`: one bar with the time left, in place of five lines for each job.

Snakemake finds a plugin by its package's name, once this folder is on the path. The published
plugin for terminals (snakemake-logger-plugin-rich) prints each job, and gives no time left.
"""

from collections import Counter, defaultdict
from datetime import timedelta
from logging import INFO, LogRecord
from statistics import fmean
from typing import Any

from rich import progress
from rich.console import Console
from rich.table import Column
from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_ROUTINE_EVENTS = (LogEvent.JOB_STARTED, LogEvent.PROGRESS, LogEvent.RESOURCES_INFO)
_ROUTINE_LINES = ("Select jobs", "Job ")  # the second: "Job 7 has been submitted…"


class Forecast:
    """The time left, if each job takes as long as the finished ones of its rule."""

    def __init__(self, jobs_by_rule: dict[str, int], now: float) -> None:
        self._left, self._start = Counter(jobs_by_rule), now
        self._durations: dict[str, list[float]] = defaultdict(list)

    def finish(self, rule: str, seconds: float) -> None:
        self._left[rule] -= 1
        self._durations[rule].append(seconds)

    def seconds_left(self, now: float) -> float:
        done = [seconds for durations in self._durations.values() for seconds in durations]
        left = sum(
            jobs * fmean(self._durations.get(rule, done)) for rule, jobs in self._left.items()
        )
        return (now - self._start) * left / max(sum(done), 1e-3)


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._bar = progress.Progress(
            progress.BarColumn(20),
            progress.MofNCompleteColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.fields[left]}"),
            progress.TextColumn(
                "{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)
            ),
            console=Console(
                stderr=not self.common_settings.stdout,
                color_system=None if self.common_settings.nocolor else "auto",
            ),
            expand=True,
            refresh_per_second=1,
        )
        self._forecast: Forecast | None = None
        self._running: dict[int, Any] = {}

    def emit(self, record: Any) -> None:
        event = getattr(record, "event", None)
        if self._forecast is None:
            if event == LogEvent.RUN_INFO and not self.common_settings.dryrun:
                self._start(record)
            elif event != LogEvent.WORKFLOW_STARTED:
                self._print(record)
        elif event == LogEvent.JOB_INFO:
            self._running[record.jobid] = record
            self._bar.update(self._task, description=record.rule_msg or record.rule_name)
            if record.rule_msg and not record.output:  # a target's closing words
                self._bar.console.out(record.rule_msg, highlight=False)
        elif event == LogEvent.JOB_FINISHED:
            self._finish(record, self._forecast)
        elif record.levelno != INFO or not (
            event in _ROUTINE_EVENTS or record.getMessage().startswith(_ROUTINE_LINES)
        ):
            self._print(record)

    def close(self) -> None:
        if self._bar.live.is_started:
            self._bar.update(self._task, description="", left="")
            self._bar.stop()
        super().close()

    def _start(self, record: Any) -> None:
        jobs = dict(record.stats)
        self._task = self._bar.add_task("", total=jobs.pop("total"), left="")
        self._forecast = Forecast(jobs, record.created)
        self._bar.start()

    def _finish(self, record: Any, forecast: Forecast) -> None:
        self._bar.advance(self._task)
        if started := self._running.pop(record.job_id, None):
            forecast.finish(started.rule_name, record.created - started.created)
            left = timedelta(seconds=round(forecast.seconds_left(record.created)))
            self._bar.update(self._task, left=f"about {left} left")

    def _print(self, record: LogRecord) -> None:
        if (text := self.format(record)) not in ("", "None"):
            style = "red" if record.levelno > INFO else None
            self._bar.console.out(text, style=style, highlight=False)
