"""Each item's stochastic dynamic program, and the capacity prices that tie them together."""
