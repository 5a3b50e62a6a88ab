"""`Playground`, and the methods that it compares."""
