"""What the adjudicator writes. All but `data` is for people, and may change between releases."""
