"""The methods that need neither a search nor a solver."""
