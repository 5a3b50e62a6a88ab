"""The problems that the labs open with."""
