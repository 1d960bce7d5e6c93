"""The program at the radio. Internal."""
