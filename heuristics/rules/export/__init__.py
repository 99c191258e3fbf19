"""A rule as one Python file that needs NumPy alone."""
