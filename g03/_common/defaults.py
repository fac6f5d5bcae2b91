"""The defaults and choices that several functions and commands share."""

LOWER = 0.005  # the bound on uniquenesses, as in R's factanal
MAX_ITERATIONS = 20_000
EMPTY_CELL = 0.5  # what one counts for in a 2 x 2 table, as in lavaan

MISSING = ("raise", "listwise", "pairwise", "fiml")
CORRELATIONS = ("pearson", "polychoric", "mixed")
INFERENCES = ("auto", "normal", "robust")
SCORE_METHODS = ("regression", "bartlett")
