"""`Estimate`, and what all samples share: their summaries, and their habits as an array."""
