"""The science: one submodel a file. Their shared vocabulary is in `variables`."""

import lazy_loader

# The names are listed in the .pyi file beside this one. Each is imported when first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# The readers are light, and come at once, so that `vars` lists them.
globals().update({name: __getattr__(name) for name in __all__ if name.startswith("read_")})
