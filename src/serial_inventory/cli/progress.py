"""One line on a terminal that says how far a command has come."""

import sys
import time

from ..files.text import printable

_SECONDS_BETWEEN = 0.4


class Progress:
    """Shows nothing unless standard error is a terminal and the work takes a while."""

    def __init__(self) -> None:
        self._chains, self._done = 0, 0
        self._shown, self._due = False, time.monotonic() + _SECONDS_BETWEEN if sys.stderr.isatty() else float("inf")

    def start(self, chains: int) -> None:
        """Count so many from now on."""
        self._chains = chains

    def chain_done(self) -> None:
        """Count one more."""
        self._done += 1
        self.show("")

    def searching(self, name: str, cost: float, lower_bound: float) -> None:
        """Show the best cost so far of the chain in hand, and its gap."""
        if time.monotonic() >= self._due:
            gap = f", gap {100 * (1 - lower_bound / cost):.3g}%" if 0 < lower_bound <= cost else ""
            self.show(f"{printable(name)[:24]} best cost {cost:,.4f}{gap}".strip())

    def say(self, message: str) -> None:
        """Print a line of its own."""
        self.clear()
        print(message, file=sys.stderr)

    def clear(self) -> None:
        """Take the line away."""
        if self._shown:
            self._shown = False
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def show(self, detail: str) -> None:
        """Show this after any count of the chains, if the line is due to change."""
        if time.monotonic() >= self._due:
            self._shown, self._due = True, time.monotonic() + _SECONDS_BETWEEN
            count = f"{self._done:,} of {self._chains:,} chains" if self._chains > 1 else ""
            print("\r\x1b[K" + "; ".join(filter(None, (count, detail))), end="", file=sys.stderr, flush=True)
