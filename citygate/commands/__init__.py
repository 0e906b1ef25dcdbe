"""A module per command, each with `add_arguments(parser)` and `run(options)`, which returns the exit status."""
