"""Liquidus surfaces and melting diagrams."""
