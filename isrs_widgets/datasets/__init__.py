"""Data that the lectures use."""
