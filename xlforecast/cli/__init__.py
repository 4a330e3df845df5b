"""The command line. Importing a module adds its commands to `main`."""

from xlforecast.cli import app, build, calc, excel, forecast, lesson, site, workbooks
from xlforecast.cli.groups import main

__all__ = ["app", "build", "calc", "excel", "forecast", "lesson", "main", "site", "workbooks"]
