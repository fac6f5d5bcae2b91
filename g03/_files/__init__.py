"""Reading and writing users' files. A format's reader gives cells, and decides nothing."""
