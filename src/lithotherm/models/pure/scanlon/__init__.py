"""The solids and melts of Scanlon (1988)."""
