"""How many factors there are, and whether a matrix is worth factoring at all."""
