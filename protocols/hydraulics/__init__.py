"""The results of head-loss tests, nozzle studies and designs, as plain data that runs and tools share."""
