"""Cross-check, standings and reports. Internal."""
