"""Tables as people save them.

`files` turns a path into a grid of `cells`, through `decoding` and `delimited` for text and through
`workbook` for the rest. `table` finds its header and selects its rows. `numerals`, `dates`,
`size_classes` and `vocabulary` read single cells, and `weights` a column of them.

A size table goes from there to `tidy` rows (labels, class, weight), by `sizes_down`, `sizes_across`
or `size_list`, then through `selection` to `size_table`. `counts` and `household_study` make tidy
rows of their own, and `records` reads the tables whose columns have fixed names.
"""
