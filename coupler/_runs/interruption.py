"""Ctrl-C and SIGTERM, put off until a run is at a point that it can resume from."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType


@contextmanager
def deferred_signals() -> Iterator[list[int]]:
    """Give a list that collects the first signal to stop; a second one stops at once."""
    caught: list[int] = []

    def note(number: int, frame: FrameType | None) -> None:
        if caught:
            raise KeyboardInterrupt
        caught.append(number)

    is_main = threading.current_thread() is threading.main_thread()  # only it gets signals
    before = {
        number: signal.signal(number, note)
        for number in ((signal.SIGINT, signal.SIGTERM) if is_main else ())
        if signal.getsignal(number) is not None  # else it is handled outside Python
    }
    try:
        yield caught
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
