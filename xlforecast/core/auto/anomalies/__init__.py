"""What does not belong to a series' usual path: outliers, level shifts, passing shocks and closures."""
