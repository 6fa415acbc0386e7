"""The solids of Holland and Powell (2011)."""
