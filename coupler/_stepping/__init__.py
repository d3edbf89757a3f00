"""A model under way: the scheduler, and what a component sees of it."""
