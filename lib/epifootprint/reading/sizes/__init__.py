"""The steps of `size_table`.

1. One layout gives the tidy entries: `down`, from the `column` of sizes, `across` or `lists`. If
   the user's `options` name the classes, `named` finds which of the first two it is.
2. `selection` and `pooling` narrow them to the one distribution that is `in_play`.
3. `sense` refuses a reading that makes none, and `units` says what the weights count.
"""
