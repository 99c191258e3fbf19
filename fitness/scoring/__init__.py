"""Scoring rules and comparing methods."""
