"""Two questions of `counts`: the `days` of a table, and whether its figures are `totals`."""
