"""A log on disk and in memory: records, database, journal, import and export."""
