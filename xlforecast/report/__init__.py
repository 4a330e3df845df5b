"""A run as a workbook or CSV. `run.py` has the calls, which take and give bytes."""
