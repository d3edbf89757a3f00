"""From components to a wired model, and from a name to either."""
