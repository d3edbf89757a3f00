"""Whether the files hold a plausible sea, and what must be read otherwise than they say."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import timedelta
from typing import NamedTuple

import attrs
import numpy as np

from mallotus.coupler._basics import clock
from mallotus.coupler._basics.errors import DataError
from mallotus.coupler._readers.ocean.glance import Glance
from mallotus.coupler._readers.ocean.quantities import EAST, ICE, KINDS, NORTH, TEMPERATURE
from mallotus.coupler._readers.ocean.source import opened
from mallotus.coupler._readers.ocean.timeline import Field, Reading
from mallotus.coupler.arrays import Array

_COLDEST, _WARMEST, _FREEZING, _MELTING = -3, 36, -1.6, 5  # degC
_SLOWEST, _FASTEST = 0.005, 3  # m/s, of the fastest hundredth of the currents
_TOP, _TOP_S = 25, -0.3  # the deepest first level that may stand for the surface: m, and s
_ICE_RECORDS = 12  # looked at for a sign that ice is no percentage
_SOME = 0.1  # the share of the points that makes a doubt


class _Series(NamedTuple):
    """The files that hold a quantity alike, and a look at the one in their middle."""

    key: str
    fields: list[Field]
    seen: Field
    glance: Glance
    values: Array  # in our units
    reading: Reading


def review(found: Mapping[str, Sequence[Field]]) -> tuple[dict[str, list[Field]], list[str]]:
    """The fields as they are to be read, and what is doubtful about them."""
    alike: dict[tuple[object, ...], list[Field]] = defaultdict(list)
    doubts: list[str] = []
    for key, fields in found.items():
        for field in _at_mid_month(fields, doubts):
            alike[key, field.variable, field.encoding, field.layout].append(field)
    series = [_looked_at(str(kind[0]), fields, doubts) for kind, fields in alike.items()]
    settled: dict[str, list[Field]] = defaultdict(list)
    for each in series:
        reading = attrs.evolve(each.reading, zeros_are_rock=_zeros_are_rock(each, series))
        settled[each.key] += [attrs.evolve(field, reading=reading) for field in each.fields]
        doubts += _doubts(each, reading, series)
    return settled, list(dict.fromkeys(doubts))


def _at_mid_month(fields: Sequence[Field], doubts: list[str]) -> Sequence[Field]:
    """Monthly means without bounds are dated the 1st of their month by most who date them so."""
    dates = [clock.to_date(int(t)) for t in np.unique(np.concatenate([f.times for f in fields]))]
    steps = np.diff([12 * date.year + date.month for date in dates])
    if any(field.period for field in fields) or {d.day for d in dates} != {1} or 1 not in steps:
        return fields
    if not all(field.are_means for field in fields):
        doubts.append(
            f"{fields[0]} is dated the 1st of each month, and is taken to hold on that day. If "
            "these are monthly means, give it the attribute cell_methods='time: mean'."
        )
        return fields
    doubts.append(
        f"{fields[0]} holds monthly means with no time bounds. Each is taken for the month that "
        "begins at its date; if the dates end the months, add the bounds."
    )

    def moved(field: Field) -> Field:
        starts = [clock.to_date(int(time)).replace(hour=0, minute=0) for time in field.times]
        ends = [(start + timedelta(days=32)).replace(day=1) for start in starts]
        first, last = (np.array(list(map(clock.to_time, each)), float) for each in (starts, ends))
        return attrs.evolve(field, times=(first + last) / 2, period=(first.min(), last.max()))

    return list(map(moved, fields))


def _glance(key: str, field: Field, record: int) -> tuple[Glance, Array]:
    layout = field.layout
    with opened(field.path, layout.grid_files) as source:
        variable = source.variables[field.variable]
        when = {field.time_dim: record} if field.time_dim else {}
        glance = Glance.at(source, variable, layout.horizontal, layout.levels, when)
        values = glance.values
        if key == TEMPERATURE and (layout.horizontal.is_nemo or glance.zeros_are_rock):
            values = np.where(values == 0, np.nan, values)  # which in kelvin no sea has
        return glance, field.kind.values(variable, values)


def _looked_at(key: str, fields: list[Field], doubts: list[str]) -> _Series:
    seen = fields[len(fields) // 2]
    glance, values = _glance(key, seen, 0)
    is_share = key == ICE and _is_share_called_percent(fields, glance, values)
    if is_share:
        doubts.append(
            f"The ice of {seen} is called per cent, but never passes 1. It is read as a share "
            "from 0 to 1."
        )
    if glance.range_is_stale:
        doubts.append(f"Most values of {seen} lie outside its valid range, which is ignored.")
    reading = Reading(not glance.range_is_stale, is_share=is_share)
    return _Series(key, fields, seen, glance, glance.values if is_share else values, reading)


def _is_share_called_percent(fields: list[Field], glance: Glance, values: Array) -> bool:
    if "%" not in fields[0].encoding and "percent" not in fields[0].encoding.lower():
        return False
    records = [(field, record) for field in fields for record in range(len(field.times))]
    most = np.nanmax(glance.values, initial=0)
    for field, record in records[:: -(-len(records) // _ICE_RECORDS)]:
        if most <= KINDS[ICE].bounds[1]:
            with suppress(DataError):  # told when that record is read
                most = np.nanmax(_glance(ICE, field, record)[0].values, initial=most)
    return bool(0.5 < most <= KINDS[ICE].bounds[1])


def _zeros_are_rock(one: _Series, series: list[_Series]) -> bool:
    """NEMO, MITgcm and CROCO write 0 on land and under the floor, unless told otherwise."""
    layout = one.seen.layout
    if one.key == ICE or (one.glance.is_masked and layout.levels.form):
        return False
    if one.key not in KINDS:  # 0 may be a true value, unless it spreads with depth
        count = (one.glance.values == 0).sum(axis=(1, 2))
        return one.glance.zeros_are_rock and bool(layout.horizontal.is_nemo or count[-1] > count[0])
    if layout.horizontal.is_nemo:
        return True
    if one.key == TEMPERATURE:
        return one.glance.zeros_are_rock
    # A current can be still, so its zeros alone count only if they spread with depth.
    if warmth := [each for each in series if each.key == TEMPERATURE]:
        return any(each.glance.zeros_are_rock for each in warmth)
    zeros = [each.glance for each in series if each.key in (EAST, NORTH)]
    return any(
        g.zeros_are_rock and (g.values[-1] == 0).sum() > (g.values[0] == 0).sum() for g in zeros
    )


def _doubts(one: _Series, reading: Reading, series: list[_Series]) -> Iterator[str]:
    levels, known = one.seen.layout.levels, one.values[np.isfinite(one.values)]
    if not known.size:
        if one.key != ICE:
            yield f"{one.seen} seems to have no sea at all. Check its mask and its fill value."
        return
    if one.key != ICE and (levels.values[0] < _TOP_S if levels.form else levels.values[0] > _TOP):
        where = f"s = {levels.values[0]:.2f}" if levels.form else f"{levels.values[0]:g} m"
        yield f"The first level of {one.seen} is at {where}, and stands for all the water above."
    if one.key == TEMPERATURE and (odd := known[(known < _COLDEST) | (known > _WARMEST)]).size:
        yield f"{one.seen} holds {odd[0]:.3g} degC. If that marks land, declare it as '_FillValue'."
    if one.key not in KINDS and one.glance.zeros_are_rock and not reading.zeros_are_rock:
        yield f"{one.seen} has a block of zeros. If that is land, give it a mask or a '_FillValue'."
    if one.key == EAST:
        yield from _of_currents([e for e in series if e.key in (EAST, NORTH)], reading)
    for other in (each for each in series if (one.key, each.key) == (ICE, TEMPERATURE)):
        same = other.seen.layout.horizontal.matches(one.seen.layout.horizontal)
        if same and abs(other.seen.times[0] - one.seen.times[0]) <= clock.DAY:
            yield from _of_ice(one, other)


def _of_currents(parts: list[_Series], reading: Reading) -> Iterator[str]:
    speeds = np.abs(np.concatenate([part.values[np.isfinite(part.values)] for part in parts]))
    fast = np.quantile(speeds[speeds > 0], 0.99) if speeds.any() else 0
    if fast > _FASTEST or 0 < fast < _SLOWEST:
        yield f"The currents of {parts[0].seen} reach {fast:.2g} m/s. Check their 'units'."
    still = min((part.values[0] == 0).mean() for part in parts)
    if still > _SOME and speeds.any() and not reading.zeros_are_rock:
        yield (
            f"{still:.0%} of {parts[0].seen} is exactly 0, which is taken for still water. If it "
            "is land, give the file a mask or a '_FillValue'."
        )


def _of_ice(ice: _Series, warmth: _Series) -> Iterator[str]:
    cover, surface = ice.values[0], warmth.values[0]
    if (under := surface[cover > 0.5]).size and (under > _MELTING).mean() > _SOME:
        yield f"{ice.seen} has ice on water over {_MELTING} degC. Check both, and their 'units'."
    freezing = surface < _FREEZING
    if freezing.sum() > _SOME * np.isfinite(surface).sum() and not (cover[freezing] > 0.05).any():
        yield f"{ice.seen} has hardly any ice where the sea is freezing. Check its 'units'."
