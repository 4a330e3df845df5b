"""The Forecast page, and the few calls behind it.

page/       the page itself: plain ES modules, served as they are
calls       a Session, which answers the page's calls. It knows of no server
settings    the page's settings as the reader's and the run's options
views       a reading and a forecast as the page draws them
chart       the lines and marks of its chart
formula     the FORECASTTABLE formula for the user's own cells
assets      every file that the page may ask for
server      the web server of `xlforecast app`
selection   the cells that a spreadsheet's Forecast button sends, and the workbook that goes back
"""
