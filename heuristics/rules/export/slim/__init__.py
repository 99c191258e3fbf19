"""Cutting an export down to what one rule and the fields of one plant need.

The kernels' source is specialised on what is known, and what is then unused is removed. Each step
leaves alone any code that it does not understand, so new code makes a file longer but not wrong.
"""
