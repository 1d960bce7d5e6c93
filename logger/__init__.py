"""The log store, entry logic, operating aids, practice band, terminal UI and command line. Internal."""
