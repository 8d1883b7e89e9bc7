"""Simulated instruments, built from their descriptions. They share no encoding code with the drivers that read them."""
