"""Results as rows, which the views and the reports then show."""
