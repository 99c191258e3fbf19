"""The evolution of a rule, from its instances to its results."""
