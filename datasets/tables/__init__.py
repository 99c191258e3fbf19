"""Plants and plans as spreadsheets and text tables.

`formats` turns a file into sheets of `cells`, and `language` says what their headers mean. `shapes`
cuts each table into series, while `screening` picks its rows and accounts for what is not read.
`joining` puts the series on the same items, periods and units, and `plant` makes the instance.
"""
