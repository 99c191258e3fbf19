"""The rule language of policies."""
