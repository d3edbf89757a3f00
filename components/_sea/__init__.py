"""The real Barents Sea as data: its grid and its idealised climatology. Holds no components."""
