"""What the sprinkler and traveller tests share: their procedure, and their results for runs and files alike."""
