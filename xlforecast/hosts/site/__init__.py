"""The Forecast page as a folder for any static host, with Python in a Web Worker in place of the server."""
