"""Draws from the posterior of a fit, and what they say of its covariance."""
