"""The entry line: the call and the exchange as typed, until the QSO is on disk."""
