"""Minerals beside aqueous solutes: log K and activity diagrams."""
