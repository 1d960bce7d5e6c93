"""Invented contests."""
