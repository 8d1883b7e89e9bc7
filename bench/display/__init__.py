"""How the blocks of `protocols.sections` become text, terminal output and figures."""
