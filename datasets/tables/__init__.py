"""Plants and plans as spreadsheets and text tables.

A file becomes `sheet`s of cells, `headers` finds the table in each, `layouts` turns a table of any
shape into `series`, `placement` puts those on one `timeline`, and `plant` makes the instance.
"""
