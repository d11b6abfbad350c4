"""The steps of `counts`: the `days` of a table, and its `layouts`."""
