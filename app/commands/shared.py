"""Options and habits that the commands share."""

from __future__ import annotations

import functools
import json
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import click

from linebalance.data.errors import InputError
from linebalance.data.formats.hints import Hints, parse_columns
from linebalance.data.words import printable

if TYPE_CHECKING:
    from linebalance.data.balance import Balance
    from linebalance.data.capacity import Demand
    from linebalance.data.line import Line
    from linebalance.data.result import Result
    from linebalance.data.settings import Control
    from linebalance.outputs import Output
    from linebalance.outputs.reports import Report

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

Command = Callable[..., None]

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a report.")
out_option = click.option(
    "--out", "outs", multiple=True, metavar="FILE", help="Save as .json, .csv, .xlsx or .html. Repeatable."
)


def stack(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda inner, option: option(inner), reversed(options), command)


budget_options = stack(
    click.option(
        "--time-limit", type=click.FloatRange(0), default=10.0, metavar="SECONDS", help="For each solve."
    ),
    click.option("--workers", type=click.IntRange(1), default=1, metavar="N", help="Threads of one solve."),
    click.option("--seed", type=int, default=0, help="The first random seed."),
)


def method_options(default: str) -> Callable[[Command], Command]:
    method = f"Repeatable: ga, ga,population=20 or my_module:my_function. Default: {default}."
    positive = click.IntRange(1)
    return stack(
        click.option("--method", "methods", multiple=True, metavar="NAME", help=method),
        click.option(
            "--runs", type=positive, default=5, metavar="N", help="Seeds for each randomised method."
        ),
        click.option(
            "--jobs", type=positive, metavar="N", help="Solves side by side. Default: cores / workers."
        ),
    )


@dataclass
class Reader:
    """Reads files as the options say. `notes` tells how the last line was read."""

    cycle_time: str | None
    compatible: tuple[str, ...]
    hints: Hints
    demand: Demand | None = None
    notes: dict[str, str] = field(default_factory=dict)

    def __call__(self, source: str, any_cycle: bool = False) -> Line:
        from linebalance.data.reading import naming, read_with_notes

        any_cycle = any_cycle or bool(self.demand)
        line, self.notes = read_with_notes(source, self.cycle_time, self.compatible, self.hints, any_cycle)
        if not self.demand:
            return line
        with naming(source):
            self.notes["cycle time"] = f"from the takt time of {self.demand.takt_time(line)}"
            return self.demand.applied_to(line)

    def add_capacity(self, results: Iterable[Result]) -> None:
        for result in results:
            if self.demand:
                result.details["capacity"] = self.demand.capacity(result.balance)

    def balance(self, path: str, line: Line) -> Balance:
        """The options for columns concern a balance only if they name its station."""
        from linebalance.data.reading import read_balance

        columns = {role: name for role, name in self.hints.columns.items() if role in ("station", "task")}
        return read_balance(
            path, line, columns=columns if "station" in columns else None, encoding=self.hints.encoding
        )


def _demand(units: str | None, shift_time: str | None, availability: str | None) -> Demand | None:
    from linebalance.data.capacity import Demand

    if units and shift_time:
        return Demand(units, shift_time, availability or 1)
    if units or shift_time or availability:
        raise InputError("a takt time needs both --demand and --shift-time")
    return None


def reading_options(command: Command) -> Command:
    """Add the options that say how to read a line. The command gets them as one `Reader`, `read`."""

    @click.option("--cycle-time", metavar="TIME", help="Replaces the file's own.")
    @click.option(
        "--demand", metavar="UNITS", help="Units a shift. With --shift-time, it gives the cycle time."
    )
    @click.option("--shift-time", metavar="TIME", help="As in 9.3h, 558min or 8:30.")
    @click.option("--availability", metavar="SHARE", help="The share of a shift that the line runs: 88.2%.")
    @click.option(
        "--compatible", multiple=True, metavar="A,B", help="Let two subsets share stations. Repeatable."
    )
    @click.option(
        "--column", multiple=True, metavar="ROLE=NAME", help="Name a column, as in time=Std. Repeatable."
    )
    @click.option("--sheet", metavar="NAME", help="The sheet of tasks, if a workbook has several.")
    @click.option("--encoding", metavar="NAME", help="A text file's encoding, as in cp1250.")
    @click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark, if 1,234 is in doubt.")
    @functools.wraps(command)
    def with_reader(column: tuple[str, ...], **others: Any) -> None:
        hints = Hints(parse_columns(column), *map(others.pop, ("sheet", "encoding", "decimal")))
        cycle_time, demand = (
            others.pop("cycle_time"),
            _demand(*map(others.pop, ("demand", "shift_time", "availability"))),
        )
        if cycle_time and demand:
            raise InputError("give --cycle-time or --demand, not both")
        command(read=Reader(cycle_time, others.pop("compatible"), hints, demand), **others)

    return with_reader


def print_json(data: Any) -> None:
    click.echo(json.dumps(data, allow_nan=False))


def deliver(
    output: Output, paths: tuple[str, ...], as_json: bool, control: Control, report: Report | None = None
) -> None:
    """Save and print. A first Ctrl-C lets the files be finished, and a closed pipe cannot cost them."""
    from linebalance import terminal

    try:
        with stop_on_interrupt(control):
            for path in sorted(paths, key=lambda path: not path.lower().endswith(".json")):  # quickest first
                output.save(path)
    finally:
        click.echo(output.json()) if as_json else terminal.show_report(report or output.report)
    for path in paths:
        click.echo(printable(f"Wrote {os.path.abspath(path)}"), err=True)
    if control.stopped:
        raise SystemExit(INTERRUPTED)


@contextmanager
def stop_on_interrupt(control: Control, has_answer: Callable[[], bool] = lambda: True) -> Iterator[None]:
    """Let Ctrl-C stop the work in order. A second one, or one before any answer, ends the process."""

    def handle(*_: object) -> None:
        if control.stopped or not has_answer():
            os.write(2, b"Interrupted.\n")
            os._exit(INTERRUPTED)  # an exception could be swallowed by the compiler's callbacks
        control.stop()

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
