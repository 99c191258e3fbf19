"""Runs that are repeated over seeds and settings."""
