"""The run engine: it owns the instruments, the pump and safety, and plays a script on them."""
