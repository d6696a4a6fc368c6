"""Ctrl-C and SIGTERM. Both stop a study in the same orderly way."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from typing import Any

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@contextlib.contextmanager
def interruptible() -> Iterator[list[int]]:
    """Turns each signal into a KeyboardInterrupt. Yields the list of the signals that have come."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        received.append(number)
        raise KeyboardInterrupt

    with handlers_kept(interrupt):
        yield received


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """Holds signals back until the block is over."""
    held: list[int] = []
    try:
        with handlers_kept(lambda number, _: held.append(number)):
            yield
    finally:
        for number in held[:1]:
            signal.raise_signal(number)


@contextlib.contextmanager
def handlers_kept(meanwhile: Callable[[int, Any], None] | None = None) -> Iterator[None]:
    """Puts the handlers back after the block, whoever has replaced them. Under nohup, SIGHUP stays ignored."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {number: signal.getsignal(number) for number in _SIGNALS}
    try:
        for number, handler in before.items():
            if meanwhile and (number, handler) != (signal.SIGHUP, signal.SIG_IGN):
                signal.signal(number, meanwhile)
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
