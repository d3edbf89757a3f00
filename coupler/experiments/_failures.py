"""What comes of a task that goes wrong, and of an engine that does."""

import traceback
from collections.abc import Callable
from typing import TypeVar

import attrs

from mallotus.coupler import MallotusError

_Result = TypeVar("_Result")


class EngineError(MallotusError):
    """A cluster that cannot be reached, or work that cannot be sent to it."""


@attrs.frozen
class Failure:
    """What a task raised, as text, so that it can travel and be stored."""

    message: str
    trace: str


def attempt(function: Callable[..., _Result], *arguments: object) -> _Result | Failure:
    """A call's result, or what it raised."""
    try:
        return function(*arguments)
    except (Exception, SystemExit) as error:
        return Failure(f"{type(error).__name__}: {error}", traceback.format_exc())
