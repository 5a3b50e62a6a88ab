"""`AdaptiveLab`, and the pictures of each of its three methods."""
