"""What a reader hands in: formulas, functions and arguments. It is checked here, once."""
