"""xlforecast forecast"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from xlforecast.cli.groups import main
from xlforecast.cli.options import data_options, one_line, planning_options, say, take_read_options
from xlforecast.core.errors import UserError


def _level(_context: click.Context, _option: click.Parameter, text: str) -> float:
    try:
        return float(text.strip().removesuffix("%").replace(",", "."))
    except ValueError:
        raise click.BadParameter("give a number, such as 80 or 0.8") from None


_percent = partial(click.option, default="95", metavar="PERCENT", callback=_level, show_default=True)


def _output(file: Path, name: str | None) -> Path | None:
    """Where the result goes. None is standard output."""
    if name is None:
        return file.parent / f"{file.stem}-forecast.xlsx"
    if name == "-":
        return None
    if Path(name).suffix.lower() not in (".xlsx", ".csv"):
        raise UserError(f'-o is "{name}": give a name that ends in .xlsx or .csv, or - for standard output')
    return Path(name)


@main.command()
@click.argument("file", type=click.Path(readable=False, path_type=Path))
@click.option(
    "-o",
    "--output",
    metavar="NAME",
    help="An .xlsx or .csv name, or - for CSV on standard output.  [default: FILE-forecast.xlsx]",
)
@click.option("--horizon", type=int, metavar="N", help="Periods to forecast.  [default: one season]")
@_percent("--level", help="The interval's level.")
@click.option(
    "--driver",
    metavar="COLUMNS",
    multiple=True,
    callback=lambda _context, _option, names: ",".join(names) or None,
    help="Causes such as price or promotion, with their future values below.",
)
@click.option(
    "--holidays",
    metavar="CODE|FILE",
    multiple=True,
    help="A country or region, such as US or AU-VIC, or a file of event dates and names. May be repeated.",
)
@click.option(
    "--ignore",
    metavar="FROM..TO",
    multiple=True,
    help="Dates to leave out of the fit, such as 2020-03..2020-08. May be repeated.",
)
@click.option(
    "--previous",
    metavar="FILE",
    type=click.Path(readable=False, path_type=Path),
    help="An earlier forecast workbook, whose adjustments and forecasts carry on.  [default: the output]",
)
@click.option("--fresh", is_flag=True, help="Carry nothing on from an earlier workbook.")
@click.option(
    "--lead-time", metavar="N|COLUMN", help="Periods from order to delivery. It adds a Stock sheet."
)
@_percent("--service", help="The chance of not running out during a lead time.")
@planning_options
@data_options
def forecast(
    file: Path,
    output: str | None,
    holidays: tuple[str, ...],
    ignore: tuple[str, ...],
    previous: Path | None,
    fresh: bool,
    **options: Any,
) -> None:
    """Forecast the series in a workbook or a CSV file, and write a workbook that needs no add-in.

    It finds the table, the dates and the series, and says what it took them to be. To correct it, name
    COLUMNS by title or by letter, with commas between.
    """
    from xlforecast.app.settings import read_spans, with_lead_time
    from xlforecast.cli.inputs import is_file_name, named_holidays, read_file
    from xlforecast.cli.output import write_forecast
    from xlforecast.cli.target import check_target
    from xlforecast.dated.workers import cores
    from xlforecast.planning.options import RunOptions

    if previous and fresh:
        raise click.UsageError("--previous carries a workbook on, and --fresh carries nothing: give only one")
    options = with_lead_time(options)
    reading = take_read_options(options)
    try:
        events = named_holidays(holidays, reading.dayfirst)
        settings = RunOptions(**options, holidays=events, ignore=read_spans(ignore), workers=cores())
        if target := _output(file, output):
            for source in (file, *map(Path, filter(is_file_name, [*holidays, reading.budget or ""]))):
                check_target(target, source)
        write_forecast(read_file(file, reading), settings, target, say, file, previous, fresh)
    except UserError as error:
        raise UserError(one_line(str(error))) from None
