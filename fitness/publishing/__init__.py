"""Results as flat rows, and as files for a paper."""
