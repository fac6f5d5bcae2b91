"""The reliability of a sum, and each item's part in it."""
