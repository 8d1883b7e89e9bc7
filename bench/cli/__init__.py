"""The command line: a thin front on the services. Commands import what they need when they run."""
