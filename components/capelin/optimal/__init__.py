"""Capelin that go where their expected offspring are most (Giske et al. 1992)."""
