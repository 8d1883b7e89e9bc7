"""The store: one SQLite file of records that are only ever added to."""
