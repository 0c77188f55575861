"""Shows progress with tqdm."""

from __future__ import annotations

import contextlib
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

from ._findings import Progress

# True or False for a bar or none, None for a bar where someone is watching, or a function to call.
ShowProgress: TypeAlias = bool | Callable[[Progress], None] | None


@contextlib.contextmanager
def reporter(choice: ShowProgress) -> Iterator[Callable[[Progress], None]]:
    if callable(choice):
        yield choice
    elif choice or (choice is None and _watched()):
        with contextlib.closing(_Bar()) as bar:
            yield bar.show
    else:
        yield lambda _: None


def _watched() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class _Bar:
    """One bar, which starts again at each stage. The upload reports from another thread."""

    def __init__(self) -> None:
        # The widget bar of tqdm.auto warns in a notebook that lacks ipywidgets.
        from tqdm import tqdm

        self._bar: Any = tqdm(desc="seifert", leave=False, unit="")
        self._stage = ""
        self._lock = threading.Lock()

    def show(self, progress: Progress) -> None:
        with self._lock:
            if progress.stage != self._stage or progress.done < self._bar.n:
                self._stage, self._bar.total = progress.stage, progress.total or None
                self._bar.set_description(progress.stage, refresh=False)
                self._bar.reset()
            self._bar.update(progress.done - self._bar.n)

    def close(self) -> None:
        with self._lock:
            self._bar.close()
