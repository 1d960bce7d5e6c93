"""Radios, keyers and the transmit interlock. Knows nothing of contests. Internal."""
