"""What Excel's ribbon group and Calc's menu share."""

import sys

BUTTONS = {
    "forecast": ("Forecast", "Chart a forecast of the selected table, and open it as a new workbook."),
    "lesson": ("Lesson", "Work the textbook's tables on a series in the selected table."),
    "help": ("Help", "How to forecast, and what each function does."),
}
"""Each action, with its label and its tip."""
MOST_CELLS = 1_000_000
"""The spreadsheet waits while the cells are copied. This many take a second or two."""


def page_command() -> list[str]:
    """Starts the page in this environment, on the selection that is then written to it."""
    return [sys.executable, "-E", "-P", "-m", "xlforecast", "app-on-selection"]
