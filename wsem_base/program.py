"""This program's version. The build reads it from here."""

VERSION = "0.2.0"
NAME_AND_VERSION = f"wsem {VERSION}"
