"""The science: one submodel a file. Their shared vocabulary is in `variables`."""

import lazy_loader

# The names are listed in the .pyi file beside this one. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
