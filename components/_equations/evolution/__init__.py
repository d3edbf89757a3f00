"""Inherited life histories and movement (Huse 1998)."""
