"""The commands that use policies."""
