"""Finding the NAG routines that a program uses, in its sources or its binaries.

A reader for each language gives a `Reading`. `program.py` chooses the reader for each file and
joins the readings, and `coverage.py` and `lapack.py` say who has each routine.
"""
