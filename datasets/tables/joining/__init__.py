"""Putting all series on the same items, periods and units."""
