"""A log on disk: the SQLite file, and the journal beside it."""
