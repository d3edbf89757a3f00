"""The kernels and their NumPy twins, from the tests, and a way to stand in for them in a run."""

import inspect
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from kits import twins
from kits.kernel_cases import CASES

Kernel = Callable[..., Any]
KERNELS = {name: kernel for name, (kernel, _) in CASES.items()}
TWINS = {name: getattr(twins, name) for name in CASES}


def named(name: str, arguments: tuple[Any, ...], options: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of a call to a kernel, by name."""
    return dict(inspect.signature(TWINS[name]).bind(*arguments, **options).arguments)


@contextmanager
def replaced(stand_ins: Mapping[str, Kernel]) -> Iterator[None]:
    """Put functions in place of kernels, also in the modules that import those by name."""
    by_identity = {id(KERNELS[name]): function for name, function in stand_ins.items()}
    places = [
        (module, name, value)
        for title, module in list(sys.modules.items())
        if title.startswith("mallotus.")
        for name, value in vars(module).items()
        if id(value) in by_identity
    ]
    for module, name, kernel in places:
        setattr(module, name, by_identity[id(kernel)])
    try:
        yield
    finally:
        for module, name, kernel in places:
            setattr(module, name, kernel)
