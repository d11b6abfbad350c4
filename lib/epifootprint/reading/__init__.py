"""Tables as people save them.

`files` turns a path into a grid of `cells`, through `decoding` and `delimited` for text and through
`workbook` for xlsx. `scenario_table` reads that grid directly. `size_table` first finds its
`layout` (`orientation`, `headers`, `columns`), then sorts its rows into `entries` and settles their
`weights`. `numerals`, `size_classes` and `vocabulary` read single cells.
"""
