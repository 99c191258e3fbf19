"""Naming, recognising and sending the functions that users plug in."""
