"""xlforecast site"""

from pathlib import Path

import click

from xlforecast.cli.groups import main


@main.command()
@click.argument("directory", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
def site(directory: Path) -> None:
    """Write the Forecast page into DIR, for any static web host. Its visitors install nothing.

    It fetches Pyodide and some packages, about 30 MB in all.
    """
    from xlforecast.hosts.site.build import build
    from xlforecast.hosts.site.runtime import compiler

    build(directory)
    if not compiler():
        click.echo("With python3.14 on your PATH as you build it, the site would start sooner.", err=True)
    click.echo(f"Wrote {directory}. To try it, run `python -m http.server --bind 127.0.0.1` in that folder.")
