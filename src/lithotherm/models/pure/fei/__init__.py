"""The solids, melts and fluids of Fei (1989)."""
