"""`fit`, the model and its report, the checks before a fit, the bootstrap and reliability."""
