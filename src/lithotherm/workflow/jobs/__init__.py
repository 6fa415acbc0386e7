"""The jobs of the workflow: each reads its inputs, calls the package, and writes."""
