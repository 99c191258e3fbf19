"""Turning kernels into cached machine code, for every model.

A kernel is written once, in the Python that both numba and the plain interpreter run. Each
folder's `compiled` turns its kernels into machine code, and an export copies their source. To keep
the two bit for bit alike, kernels use loops and `math` only (no powers, no array sums), never
divide by zero, never index from the end, and allocate nothing.
"""
