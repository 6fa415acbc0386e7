"""Read users' tables and YAML, and write files so that a failure loses nothing."""
