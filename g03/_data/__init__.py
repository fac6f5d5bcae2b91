"""Arrays, frames and tables become blocks of rows. Their columns are judged, and rows screened."""
