"""The processes of Giske et al. (1992), as plain functions of arrays."""
