"""What a rule can see."""
