"""Tables as people save them.

`formats` turns a path into a grid of `cells`, and `spelling` reads single cells. Every kind of file
then shares four steps: `table` finds the header and selects the rows, `figures` settles the decimal
mark, `tidy` holds the figures in one form, and `groups` asks which series to read.

Each kind of table has its reader on top of these: `size_table` (with `sizes`), `counts` (with
`cases`), `household_study`, and `records` for fixed columns (`scenario_table`, `policy_table`).
"""
