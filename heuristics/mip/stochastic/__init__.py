"""The models for random demand and yield."""
