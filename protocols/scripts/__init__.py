"""The built-in protocols, one script apiece: `nozzle_discharge.py` is `nozzle-discharge`."""
