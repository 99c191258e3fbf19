"""Turning kernels into cached machine code, for every model."""
