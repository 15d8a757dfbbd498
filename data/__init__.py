"""Lines, balances and results, and the files that hold them."""
