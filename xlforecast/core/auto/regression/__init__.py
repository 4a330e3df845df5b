"""The yearly pattern, the calendar, holidays and drivers as regression terms, and their Bayesian fit."""
