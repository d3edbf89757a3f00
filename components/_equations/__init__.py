"""Equations that several components share. Plain functions of arrays; no state."""
