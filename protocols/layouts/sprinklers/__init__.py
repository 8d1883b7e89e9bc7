"""The sections of sprinkler, traveller and pivot-line results."""
