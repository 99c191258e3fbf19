"""A single-resource instance in the form that kernels read."""
