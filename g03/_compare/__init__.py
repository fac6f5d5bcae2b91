"""The comparison of two printed outputs, behind `g03.testing` and `g03 compare`."""
