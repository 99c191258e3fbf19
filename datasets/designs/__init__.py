"""Seeded designs of instances. A design never changes what it draws for a seed."""
