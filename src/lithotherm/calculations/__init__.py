"""Phase equilibria: curves, invariant points, stability fields and sections."""
