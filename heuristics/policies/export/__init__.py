"""A prepared policy as one Python file that needs NumPy alone."""
