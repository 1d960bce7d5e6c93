"""Operators and computers that play out a contest by a simulated clock."""
