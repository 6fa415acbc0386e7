"""Equations of state of pure phases, in a folder for each family."""
