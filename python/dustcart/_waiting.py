"""Waits for a search: shows its progress, passes on its warnings, and stops it at Ctrl-C."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

from ._errors import DustcartWarning
from ._native import Task
from ._records import Progress

Callback = Callable[[Progress], object]

# A search that is over sooner shows nothing.
QUIET_SECONDS = 1.0
REDRAW_SECONDS = 0.2
# Where a line cannot be redrawn: enough to show that the search lives, and too few to flood a log.
LINES = 10


class _Display:
    """One line on standard error."""

    def __init__(self) -> None:
        self.redraws = sys.stderr is not None and sys.stderr.isatty() or "ipykernel" in sys.modules
        self.due = time.monotonic() + QUIET_SECONDS
        self.lines = self.width = 0

    def show(self, progress: Progress) -> None:
        lines = 1 + int(progress.done * LINES)
        if time.monotonic() < self.due or not self.redraws and lines <= self.lines:
            return
        self.due, self.lines = time.monotonic() + REDRAW_SECONDS, lines
        line = f"{progress.seconds:6.1f} s {progress.done:4.0%}  cost {progress.cost:.10g}"
        line += f", {progress.unserved} left out" if progress.unserved else ""
        if self.redraws:
            self.width = max(self.width, len(line))
            print(f"\r{line:{self.width}}", end="", file=sys.stderr, flush=True)
        else:
            print(line, file=sys.stderr)

    def clear(self) -> None:
        if self.width:
            print(f"\r{'':{self.width}}\r", end="", file=sys.stderr, flush=True)
            self.width = 0


def wait(task: Task, progress: bool | Callback) -> tuple[Any, bool]:
    """Returns the task's result, and whether Ctrl-C cut it short. A second Ctrl-C is raised."""
    display, is_interrupted = _Display(), False
    report = display.show if progress is True else progress
    try:
        while True:
            try:
                if (news := task.news()) is None:
                    return task.result(), is_interrupted
                for kind, line in news:
                    if kind == "warning":
                        warnings.warn(line, DustcartWarning, stacklevel=3)
                    elif kind == "note" and progress is True:
                        display.clear()
                        print(line, file=sys.stderr)
                # Only the latest, so that a slow callback does not fall behind.
                latest = dict(news).get("progress")
                if report and latest and not is_interrupted and report(Progress(**json.loads(latest))):
                    report = False
                    task.stop()
            except KeyboardInterrupt:
                if is_interrupted:
                    raise
                is_interrupted = True
                task.stop()
    finally:
        task.stop()
        display.clear()
