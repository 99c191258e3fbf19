"""The policies that the priced ones are measured against."""
