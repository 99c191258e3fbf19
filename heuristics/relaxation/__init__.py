"""Lagrangian prices of capacity, and the lower bound that they give."""
