"""Results as figures and rows, which the terminal and the reports both show."""
