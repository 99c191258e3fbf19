"""Methods built on the cycle table of random demand and yield. They accept certain demand too."""
