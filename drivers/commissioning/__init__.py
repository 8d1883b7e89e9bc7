"""Bringing a bench up: which ports there are, who is on one, and why an instrument reads wrongly. It only reads."""
