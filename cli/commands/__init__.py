"""A module per command, or per group of related ones."""
