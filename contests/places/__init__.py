"""Where a station is: calls, countries, Russian subjects and locators."""
