"""What a model's description file may say, and where such files are found."""
