"""The simulated bench: a twin of whatever the config describes, which answers in bytes."""
