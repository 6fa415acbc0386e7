"""The solids of Gerya et al. (1998)."""
