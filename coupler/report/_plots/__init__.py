"""The plots that suit any model."""
