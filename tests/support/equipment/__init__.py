"""Radios, keyers and sound cards, real or imitated, and what listens to them."""
