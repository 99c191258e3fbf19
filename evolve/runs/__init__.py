"""Starting, storing and resuming a run of any kind."""
