"""What a contest is: QSOs, bands, calls, countries, locators, rule files, scoring. Internal."""
