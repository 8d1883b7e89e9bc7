"""Recomputing published reference cases with this installation: the record that its software is validated."""
