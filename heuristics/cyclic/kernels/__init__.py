"""The best times for a fixed sequence of lots."""
