"""What the evaluations share: discharge results, a run's instruments as sources of uncertainty, and conformity."""
