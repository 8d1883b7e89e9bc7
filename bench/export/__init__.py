"""A run's data and results as CSV, XLSX and JSON."""
