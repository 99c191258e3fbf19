"""Breeding and selecting expressions."""
