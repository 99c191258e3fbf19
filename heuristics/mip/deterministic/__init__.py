"""The models for certain demand."""
