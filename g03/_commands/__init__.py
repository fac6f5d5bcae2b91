"""A module for each subcommand of `g03`, each with `register(subparsers)`."""
