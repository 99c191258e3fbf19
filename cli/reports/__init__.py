"""Results as files for people: pages, workbooks and pictures."""
