"""`linebalance solve`."""

import click

from linebalance.commands import shared
from linebalance.compare.methods import METHODS


@click.command("solve")
@click.argument("source", metavar="LINE")
@click.option(
    "--method",
    default="auto",
    metavar="NAME",
    help=f"One of {', '.join(METHODS)}. Settings follow commas: ga,population=20.",
)
@shared.budget_options
@shared.reading_options
@shared.json_option
def command(
    source: str, method: str, time_limit: float, workers: int, seed: int, read: shared.Reader, as_json: bool
) -> None:
    """Balance a line, and print its stations."""
    from linebalance import Control, solve, terminal, verify

    line = read(source)
    with terminal.SolveProgress(method) as progress:
        control = Control(on_progress=progress.update)
        with shared.stop_on_interrupt(control, lambda: progress.began):
            result = solve(line, method, time_limit, workers, seed, control=control)
    if as_json:
        shared.print_json(result.to_dict())
    else:
        terminal.show_result(result, verify(result).checked_bound)
    if control.stopped:
        raise SystemExit(shared.INTERRUPTED)
