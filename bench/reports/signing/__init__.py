"""Signing keys, the signers that a user trusts, and the signature on a PDF."""
