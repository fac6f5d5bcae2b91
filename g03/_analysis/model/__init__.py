"""The factor model: fitting, rotating, scoring, reporting and storing it."""
