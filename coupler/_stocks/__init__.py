"""Stocks as a continuum or as individuals, the claims on them, and their ledger."""
