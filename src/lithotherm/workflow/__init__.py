"""The config as a whole, which jobs must run, the jobs, and the safety of their results."""
