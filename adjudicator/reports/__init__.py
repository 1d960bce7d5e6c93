"""What the adjudicator writes. All but `data` is for people, and may change between releases."""

from pathlib import Path

TEMPLATES = Path(__file__).parent / "templates"
