"""Capelin whose life history and movement evolve (Huse 1998)."""
