"""`linebalance verify`."""

from dataclasses import asdict
from importlib.resources import files
from typing import Any

import click

from linebalance.commands import shared
from linebalance.data.errors import InputError


def _print_checker(context: click.Context, _: object, wanted: bool) -> None:
    if wanted:
        click.echo(files("linebalance.exact").joinpath("checker.py").read_text("utf-8"), nl=False)
        context.exit()


def _best_result(comparison: dict[str, Any]) -> Any:
    try:
        return min(comparison["results"], key=lambda one: (one["n_stations"], -one["lower_bound"]))
    except (LookupError, TypeError, ValueError):
        raise InputError("this comparison holds no readable 'results'") from None


@click.command("verify")
@click.argument("path", metavar="FILE")
@click.option("--line", "source", metavar="LINE", help="The line that FILE belongs to. A table needs it.")
@click.option("--explain", is_flag=True, help="Say why the checked bound holds.")
@click.option("--time-limit", type=click.IntRange(0), default=55, metavar="SECONDS", help="For the check.")
@click.option(
    "--print-checker",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_checker,
    help="Print the stand-alone checker, and exit.",
)
@shared.reading_options
@shared.json_option
def command(
    path: str, source: str | None, explain: bool, time_limit: int, read: shared.Reader, as_json: bool
) -> None:
    """Check a result (JSON) or a balance (a table of station,task), and name every broken rule."""
    from linebalance import terminal, verify
    from linebalance.data.reading import naming, read_json

    line = read(source) if source else None
    with naming(path):
        if (data := read_json(path)) is None:
            if line is None:
                raise InputError("this is no result in JSON; to check a table of station,task, add --line")
            data = {"stations": list(read.balance(path, line).stations)}
        if isinstance(data, dict) and data.get("format") == "linebalance-comparison/1":
            data = _best_result(data)
        if line and isinstance(data, dict):
            data["line"] = line.to_dict()
        verdict = verify(data, time_limit=time_limit)
    if as_json:
        shared.print_json(asdict(verdict) | {"ok": verdict.ok})
    else:
        terminal.show_verdict(verdict, explain)
    if not verdict.ok:
        raise SystemExit(shared.CHECK_FAILED)
