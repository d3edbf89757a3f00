"""Measures by which to judge any run: those of Huse et al. (2004), and against survey stations."""

from mallotus.couplings._studies.measures.huse_2004 import (
    consumption_by_month,
    rms,
    share_reaching_ground,
    weight_at_age,
)
from mallotus.couplings._studies.measures.stations import (
    StationScore,
    read_stations,
    sample_stations,
    score_stations,
)

__all__ = [
    "StationScore",
    "consumption_by_month",
    "read_stations",
    "rms",
    "sample_stations",
    "score_stations",
    "share_reaching_ground",
    "weight_at_age",
]
