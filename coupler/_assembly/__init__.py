"""From components to a wired description of a model, which cannot run itself."""
