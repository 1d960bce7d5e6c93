"""The check before a contest: the owner works his radio, and learns which guards can be trusted on it."""
