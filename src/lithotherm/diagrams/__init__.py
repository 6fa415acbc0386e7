"""Figures: one folder a kind in `kinds`, all in the one style of `drawing`."""
