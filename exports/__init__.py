"""Log files, written and read: Cabrillo, ERMAK, EDI, ADIF. Internal."""
