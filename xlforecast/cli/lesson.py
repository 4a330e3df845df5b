"""xlforecast lesson"""

from pathlib import Path
from typing import Any

import click

from xlforecast.cli.groups import main
from xlforecast.cli.options import data_options, one_line, say, take_read_options, words
from xlforecast.core.errors import UserError

METHODS = (
    "cma", "seasidx", "decompfit", "movavg", "expsmooth", "dblsmooth", "holt", "holtwinters", "trendfit",
    "seasreg",
)  # fmt: skip


def _methods(context: click.Context, option: click.Parameter, given: tuple[str, ...]) -> list[str]:
    return [
        words(*METHODS).convert(name.strip(), option, context) for each in given for name in each.split(",")
    ]


@main.command()
@click.argument("file", type=click.Path(readable=False, path_type=Path))
@click.option(
    "--method",
    "methods",
    metavar="NAMES",
    multiple=True,
    callback=_methods,
    help=f"One or more of {', '.join(METHODS)}.  [default: those that suit the data]",
)
@click.option("-o", "--output", metavar="NAME", help="An .xlsx name.  [default: FILE-lesson.xlsx]")
@click.option("--series", metavar="NAME", help="Which series to work, if the file has several.")
@click.option("--horizon", type=int, metavar="N", help="Periods to forecast.  [default: one season]")
@click.option(
    "--model",
    type=words("multiplicative", "additive"),
    help="Whether a season is a ratio or an amount.  [default: a ratio, if the data allow]",
)
@data_options
def lesson(
    file: Path, methods: list[str], output: str | None, series: str | None, model: str | None, **options: Any
) -> None:
    """Work the textbook's tables on the series in an .xlsx or .csv file, in formulas that need no add-in.

    The file is read as by the forecast command, and may be a bare column of numbers.
    """
    from xlforecast.cli.inputs import read_file
    from xlforecast.cli.target import check_target, save_workbook
    from xlforecast.lessons.from_file import lesson_book
    from xlforecast.planning.options import RunOptions
    from xlforecast.reading import collector_paused

    reading = take_read_options(options)
    settings = RunOptions(**options)
    target = file.parent / f"{file.stem}-lesson.xlsx" if output is None else Path(output)
    try:
        if target.suffix.lower() != ".xlsx":
            raise UserError(f'-o is "{output}": a lesson is a workbook, so give a name that ends in .xlsx')
        check_target(target, file)
        dataset = read_file(file, reading)
        with collector_paused():
            content = lesson_book(dataset, settings, series, methods, model, say).content()
        save_workbook(content, target, file, say)
    except UserError as error:
        raise UserError(one_line(str(error))) from None
    say(f"Wrote {target}")
