"""The minerals and gases of Helgeson et al. (1978)."""
