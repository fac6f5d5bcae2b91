"""The Fortran-style calls, which are the drop-in."""
