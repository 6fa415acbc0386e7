"""Reactions among pure phases: curves, invariant points and stability fields."""
