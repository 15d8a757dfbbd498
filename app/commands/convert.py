"""`linebalance convert`."""

import click

from linebalance.commands import shared


@click.command("convert")
@click.argument("source", metavar="IN")
@click.argument("target", metavar="OUT")
@shared.reading_options
def command(source: str, target: str, read: shared.Reader) -> None:
    """Write a line as .json, .csv, .xlsx or .alb. For a template: convert model400 mine.xlsx"""
    from linebalance import write
    from linebalance.data.files import check_output

    check_output(target, [source])
    write(read(source), target)
