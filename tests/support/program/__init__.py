"""Ways to run the `wsem` command."""
