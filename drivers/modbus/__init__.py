"""Modbus RTU, ASCII and TCP: frames, transactions, values, and the instruments built on them."""
