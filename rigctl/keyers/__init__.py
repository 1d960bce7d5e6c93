"""Keyers: one queue in `queued`, and a module for each way to key a transmitter."""
