"""What a single cell says: a number, a date, a class of sizes, or a word of statistics."""
