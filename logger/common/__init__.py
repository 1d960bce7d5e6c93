"""What every part of the desk uses: the clock, the keymap, notices and background work."""
