"""A file for each estimator. Blocks of rows go in, and a Sample comes out."""
