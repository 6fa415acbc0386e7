"""The one place that reads people's tables. It needs no pandas, so the Snakefile may import it."""
