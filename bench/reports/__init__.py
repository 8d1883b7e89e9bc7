"""Reports: drafting, issuing under a signature, keeping, and verifying."""
