"""Tables as people save them.

`formats` turns a path into a grid of `cells`, and `spelling` reads single cells. `table` finds the
grid's header and selects its rows, and `weights` reads a column of figures. `refusals` words what
goes wrong.

Each kind of table has its reader on top of these: `size_table` (with `sizes`), `counts` (with
`cases`), `household_study`, and `records` for fixed columns (`scenario_table`, `policy_table`).
"""
