"""A whole run: when it records, what it records, and how it stops."""
