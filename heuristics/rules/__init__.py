"""The rule language: expressions, rules, their compiled form and their export."""
