"""The steps of `size_table`.

1. One layout gives `tidy` rows (labels, class, weight): `down`, from the `column` of sizes,
   `across` or `lists`.
2. `selection` and `pooling` narrow them to the one distribution that is `in_play`.
3. `sense` refuses a reading that makes none, and `units` says what the weights count.
"""
