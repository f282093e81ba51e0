"""Sweeps, EXIT charts and plots."""
