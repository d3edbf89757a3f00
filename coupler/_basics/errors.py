"""The errors that a user can cause and mend. Each message names the cause and the remedy."""

import difflib
from collections.abc import Iterable


class MallotusError(Exception):
    """Bad input. The command line prints the message alone and ends with status 2."""


class UnitError(MallotusError, ValueError):
    """A unit that is unknown, ambiguous or of the wrong kind."""


class ParameterError(MallotusError, ValueError):
    """A parameter or option that is misspelt, malformed or out of range."""


class WiringError(MallotusError):
    """Components that do not fit together; lists every fault found."""


class ContractError(MallotusError):
    """A component that does something its declaration does not allow."""


class AuditError(MallotusError):
    """A run in which a budget did not close, a stock went negative or a NaN appeared."""


class DataError(MallotusError):
    """A file or folder that cannot be used."""


class Interrupted(KeyboardInterrupt):
    """A run that was told to stop, and has left a checkpoint."""

    def __init__(self, message: str, signal_number: int) -> None:
        super().__init__(message)
        self.status = 128 + signal_number  # as a shell reports it


class MallotusWarning(UserWarning):
    """A request that is met in another way than asked. The command line prints it alone."""


def suggest(name: str, known: Iterable[str]) -> str:
    """The closest of the known names, or else all of them, as a sentence."""
    names = sorted(known)
    if close := difflib.get_close_matches(name, names, n=1):
        return f"Did you mean {close[0]!r}?"
    return f"Choose from: {', '.join(names)}." if names else "There are none."
