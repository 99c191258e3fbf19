"""Computing, importing and caching references."""
