"""`linebalance verify`."""

from dataclasses import asdict

import click

from linebalance.commands import shared


@click.command("verify")
@click.argument("path", metavar="FILE")
@click.option("--line", "source", metavar="LINE", help="The line that a table of station,task belongs to.")
@shared.reading_options
@shared.json_option
def command(path: str, source: str | None, read: shared.Reader, as_json: bool) -> None:
    """Check a result (JSON) or a balance (a table), and name every broken rule."""
    from linebalance import read_balance, terminal, verify
    from linebalance.data.formats import json_file
    from linebalance.data.reading import naming, read_text

    with naming(path):
        if source:
            line = read(source)
            stations = [list(station) for station in read_balance(path, line).stations]
            data = {
                "format": "linebalance-result/1",
                "line": line.to_dict(),
                "stations": stations,
                "lower_bound": 0,
            }
        else:
            data = json_file.load(read_text(path))
        verdict = verify(data)
    if as_json:
        shared.print_json(asdict(verdict))
    else:
        terminal.show_verdict(verdict)
    if not verdict.ok:
        raise SystemExit(shared.CHECK_FAILED)
