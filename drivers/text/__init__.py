"""Instruments that speak lines of ASCII, when asked or as a stream."""
