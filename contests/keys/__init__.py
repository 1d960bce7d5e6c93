"""The keys of a rule file, as typed tables. `rules` is the whole file."""
