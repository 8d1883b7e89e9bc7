"""One module for each family of commands. They import little, which keeps `--help` quick."""
