"""Which points are sea, by a file's masks of whatever sense and kind."""

import re
import warnings
from collections.abc import Callable

import numpy as np

from mallotus.coupler._basics.errors import MallotusWarning
from mallotus.coupler._readers.ocean.packing import numbers_in
from mallotus.coupler._readers.ocean.source import Source
from mallotus.coupler._readers.ocean.variable import Variable
from mallotus.coupler.arrays import Array, Mask

_STANDARD = ("sea_binary_mask", "land_binary_mask")
_OF_SEA = ("mask_rho", "sea_mask", "tmask", "wet", "mask", "mask_t", "maskc", "kmt", "ocean_mask")
_OF_LAND = ("land_mask", "landmask", "lsm", "land_sea_mask", "lsmask")
_OF_FACES = {"x": ("wetdry_mask_u", "umask"), "y": ("wetdry_mask_v", "vmask")}
_WATER = re.compile(r"water|sea|ocean|wet|\bice", re.I)
_LAND = re.compile(r"land|lake|river|dry|shelf|coast|ground", re.I)
_SAID = re.compile(r"\b(\d{1,2})(?:\.0*)?\s*(?:=|:|is|for|over|on|if)\s*([^\W\d][^\d;,]*)")
_SAID_BACKWARDS = re.compile(r"([^\W\d]+)\s*[=:]\s*(\d{1,2})\b")
_ABOUT = ("flag_meanings", "long_name", "comment", "description")


def mask_of(source: Source, dims: tuple[str, str]) -> Variable | None:
    """The mask that holds for all dates, if there is one on these dimensions."""
    found = source.find(_STANDARD, (*_OF_SEA, *_OF_LAND))
    return next((mask for mask in found if set(dims) <= set(mask.dims)), None)


def has_mask(source: Source) -> bool:
    """Whether the file has one at all."""
    return bool(source.find(_STANDARD, (*_OF_SEA, *_OF_LAND)))


def changing_masks(source: Source, dims: tuple[str, str], axis: str | None) -> list[Variable]:
    """Those by date, of cells that fall dry, and those by level. `axis` is that of a current."""
    names = _OF_FACES[axis] if axis else ("wetdry_mask_rho", "tmask", "mask", "maskc")
    return [mask for mask in source.find((), names) if set(dims) < set(mask.dims)]


def sea_of(source: Source, dims: tuple[str, str], witness: Variable | None) -> Mask | None:
    """Which points are sea at the surface. A mask is turned if it hides all a witness's values."""
    if (mask := mask_of(source, dims)) is None:
        return None
    sea = _at_either_end(mask, dims, is_water)
    if witness is None or sea.all() or not sea.any():
        return sea
    known = _at_either_end(witness.measured(), dims, lambda _, values: np.abs(values) > 0)
    if not known[~sea].mean() > 0.5:
        return sea
    told = f"In {mask.path}, {witness.name!r} has values"
    if not known[sea].any():
        told += f" only where {mask.name!r} seems to say land, so that is read the other way round."
        sea = ~sea
    elif _is_vague(mask):
        told += f" everywhere, and {mask.name!r} does not say which is land."
        told += f" {sea.mean():.0%} is read as sea."
    else:
        return sea
    warnings.warn(
        f"{told} Give it 'flag_values' and 'flag_meanings'.", MallotusWarning, stacklevel=2
    )
    return sea


def _is_vague(mask: Variable) -> bool:
    """A `land mask` is 1 on land for some, and at sea for others."""
    is_declared = _meanings(mask) or mask.text("standard_name") in _STANDARD
    return not is_declared and mask.name == "mask" and "land" in mask.text("long_name").lower()


def _at_either_end(
    variable: Variable, dims: tuple[str, str], test: Callable[[Variable, Array], Mask]
) -> Mask:
    """The surface may be the first level or the last."""
    others = [dim for dim, count in variable.sizes.items() if dim not in dims and count > 1]
    found = test(variable, variable.read(dims))
    if others:
        found |= test(variable, variable.read(dims, {others[-1]: -1}))
    return found


def is_water(mask: Variable, values: Array) -> Mask:
    """Whether a mask's values mean sea."""
    codes = np.round(np.nan_to_num(values)).astype(np.int64)
    meanings = mask.text("flag_meanings").split()
    bits = numbers_in(mask.attributes, "flag_masks").astype(np.int64)
    if len(bits) == len(meanings) > 0:
        given = numbers_in(mask.attributes, "flag_values")
        wanted = given if len(given) == len(bits) else bits
        said = [((codes & b) == w, m) for b, w, m in zip(bits, wanted, meanings, strict=True)]
    else:
        said = [(codes == code, meaning) for code, meaning in _meanings(mask)]
    land = [where for where, meaning in said if _LAND.search(meaning)]
    water = [
        where for where, m in said if _WATER.search(m.replace("_", " ")) and not _LAND.search(m)
    ]
    if water:
        return np.asarray(np.any(water, axis=0) & ~np.any(land, axis=0) & np.isfinite(values))
    if land:
        return np.asarray(~np.any(land, axis=0) & np.isfinite(values))
    is_of_land = mask.text("standard_name") == _STANDARD[1] or mask.name.lower() in _OF_LAND[:4]
    if is_of_land and mask.name.lower() not in ("mask_rho", "tmask"):  # CROCO misnames its own
        return np.asarray(codes == 0)
    return np.asarray(codes > 0 if mask.name.lower() == "kmt" else codes == 1)


def _meanings(mask: Variable) -> list[tuple[float, str]]:
    """What each value means, by CF's flags, ROMS's options, or words such as `1 = sea`."""
    words = mask.text("flag_meanings").split()
    flags = numbers_in(mask.attributes, "flag_values").tolist() or range(len(words))
    if words and len(words) == len(flags) and "=" not in mask.text("flag_meanings"):
        return list(zip(flags, words, strict=True))
    if options := [(n, text) for n in (0, 1) if (text := mask.text(f"option_{n}"))]:
        return list(options)
    about = "; ".join(map(mask.text, _ABOUT))
    if re.match(r"[^=]*[^\W\d]\s*=\s*\d", about):
        return [(int(code), meaning) for meaning, code in _SAID_BACKWARDS.findall(about)]
    return [(int(code), meaning) for code, meaning in _SAID.findall(about)]
