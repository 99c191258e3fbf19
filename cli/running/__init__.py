"""Starting, showing and stopping long work."""
