"""The front door: a Model to alter, start and run, and the ways to find one by name."""
