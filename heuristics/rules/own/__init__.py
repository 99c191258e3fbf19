"""Running the features and operators that a user has declared."""
