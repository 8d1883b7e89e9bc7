"""The terminal UI: a thin front on `bench.desk`."""
