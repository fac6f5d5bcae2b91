"""The defaults and choices that several functions and commands share."""

LOWER = 0.005  # the bound on uniquenesses, as in R's factanal
MAX_ITERATIONS = 20_000

MISSING = ("raise", "listwise", "pairwise", "fiml")
CORRELATIONS = ("pearson", "polychoric")
SCORE_METHODS = ("regression", "bartlett")
