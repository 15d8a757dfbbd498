"""Options and habits that the commands share."""

from __future__ import annotations

import functools
import json
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from linebalance.data.line import Line
    from linebalance.data.settings import Control

CHECK_FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

Command = Callable[..., None]
Reader = Callable[[str], "Line"]

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a report.")


def stack(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    return lambda command: functools.reduce(lambda inner, option: option(inner), reversed(options), command)


budget_options = stack(
    click.option(
        "--time-limit", type=click.FloatRange(0), default=10.0, metavar="SECONDS", help="For each solve."
    ),
    click.option("--workers", type=click.IntRange(1), default=1, metavar="N", help="Threads of one solve."),
    click.option("--seed", type=int, default=0, help="The first random seed."),
)


def reading_options(command: Command) -> Command:
    """Add the options that say how to read a line. The command gets them as one function, `read`."""

    @click.option("--cycle-time", metavar="TIME", help="Replaces the file's own.")
    @functools.wraps(command)
    def with_reader(cycle_time: str | None, **others: Any) -> None:
        from linebalance.data.reading import read

        command(read=functools.partial(read, cycle_time=cycle_time), **others)

    return with_reader


def print_json(data: Any) -> None:
    click.echo(json.dumps(data, allow_nan=False))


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
