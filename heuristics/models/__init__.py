"""The MIP models for certain demand, and the parts that they share with those for random demand."""
