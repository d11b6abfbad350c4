"""Tables as people save them.

`files` turns a path into a grid of `cells`, through `decoding` and `delimited` for text and through
`workbook` for the rest. `table` finds its header and selects its rows. `numerals`, `dates`,
`size_classes` and `vocabulary` read single cells, and `weights` a column of them.

A size table then becomes `tidy` rows (labels, class, weight), by `sizes_down` with `size_column`,
by `sizes_across` or by `size_list`. `selection` and `pooling` narrow the rows that are `in_play`,
and `size_table` makes them `Sizes`.

`counts` and `household_study` make tidy rows of their own from a table, and `records` reads those
whose columns have fixed names.
"""
