"""Finding the table in a sheet, and cutting it into series."""
