"""The one way in: a source gives blocks of rows or a matrix, which are screened into a Sample."""
