"""Spots and the cluster, search and pounce, QSY and skeds."""
