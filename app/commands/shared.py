"""Options and habits that the commands share."""

from __future__ import annotations

import functools
import json
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import click

from linebalance.data.errors import InputError
from linebalance.data.formats.hints import Hints
from linebalance.data.words import printable

if TYPE_CHECKING:
    from linebalance.data.balance import Balance
    from linebalance.data.line import Line
    from linebalance.data.settings import Control

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

Command = Callable[..., None]

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a report.")
out_option = click.option(
    "--out", "outs", multiple=True, metavar="FILE", help="Save as .json or .csv. Repeatable."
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
    notes: dict[str, str] = field(default_factory=dict)

    def __call__(self, source: Any) -> Line:
        from linebalance.data.reading import read_with_notes

        line, self.notes = read_with_notes(source, self.cycle_time, self.compatible, self.hints)
        return line

    def balance(self, path: str, line: Line) -> Balance:
        """The options for columns concern a balance only if they name its station."""
        from linebalance.data.reading import read_balance

        columns = {role: name for role, name in self.hints.columns.items() if role in ("station", "task")}
        return read_balance(
            path, line, columns=columns if "station" in columns else None, encoding=self.hints.encoding
        )


def reading_options(command: Command) -> Command:
    """Add the options that say how to read a line. The command gets them as one `Reader`, `read`."""

    @click.option("--cycle-time", metavar="TIME", help="Replaces the file's own.")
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
        if wrong := [one for one in column if "=" not in one]:
            raise InputError(f"--column takes ROLE=NAME, as in time=Std, not {wrong[0]!r}")
        columns = {role.strip().lower(): name for role, _, name in (one.partition("=") for one in column)}
        hints = Hints(columns, *map(others.pop, ("sheet", "encoding", "decimal")))
        command(read=Reader(others.pop("cycle_time"), others.pop("compatible"), hints), **others)

    return with_reader


def print_json(data: Any) -> None:
    click.echo(json.dumps(data, allow_nan=False))


def save(subject: Any, paths: tuple[str, ...], control: Control, checked_bound: int | None = None) -> None:
    """A first Ctrl-C now lets the files be finished."""
    from linebalance import outputs

    with stop_on_interrupt(control):
        for path in paths:
            outputs.save(subject, path, checked_bound=checked_bound)
            click.echo(printable(f"Wrote {os.path.abspath(path)}"), err=True)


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
