"""The terminal UI: the only package that imports Textual. It draws; the logic lives outside."""
