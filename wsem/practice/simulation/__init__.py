"""A simulated contest: made-up stations, their QSOs and their logs."""
