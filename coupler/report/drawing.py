"""What a plot of your own needs, to read results as the report's plots do and look like them."""

from mallotus.coupler.report._plots.results import (
    NothingToPlotError,
    Runs,
    When,
    day,
    has_calendar_years,
    named,
    record_at,
    runs_with,
    total,
)
from mallotus.coupler.report._plots.style import (
    amounts,
    colour,
    dates,
    legend,
    note,
    number,
    panels,
    title,
    years,
)

__all__ = [
    "NothingToPlotError",
    "Runs",
    "When",
    "amounts",
    "colour",
    "dates",
    "day",
    "has_calendar_years",
    "legend",
    "named",
    "note",
    "number",
    "panels",
    "record_at",
    "runs_with",
    "title",
    "total",
    "years",
]
