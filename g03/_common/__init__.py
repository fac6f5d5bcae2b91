"""What every layer shares: notes and errors, checks of arguments, and the defaults."""
