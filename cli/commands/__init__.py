"""A file per command. Each imports what it needs inside its function, so `--help` stays quick."""
