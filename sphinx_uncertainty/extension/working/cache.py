"""Worked pages on disk, by fingerprint. Any file here may be deleted or damaged without harm."""

from __future__ import annotations

import contextlib
import pickle
import zlib
from collections import UserDict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from sphinx_uncertainty.disk_cache import keep, recall
from sphinx_uncertainty.solution.base.worked_page import WorkedPage

#: The bulk of a page, which only a build that writes the page, or uses its results, needs.
_PACKED = ("steps", "reports", "records")


class _Packed(UserDict[Any, Any]):
    """A dictionary that is unpacked when it is first used.

    It is compressed because every build reads and checks the whole of every page's file.
    """

    def __init__(self, content: object) -> None:
        self.packed = zlib.compress(pickle.dumps(content, pickle.HIGHEST_PROTOCOL), level=1)

    @cached_property
    def data(self) -> dict[Any, Any]:  # type: ignore[override]
        return dict(pickle.loads(zlib.decompress(self.packed)))


@dataclass(frozen=True)
class PageCache:
    folder: Path

    def load(self, fingerprint: str) -> WorkedPage | None:
        payload = recall(self.folder / f"{fingerprint}.page", fingerprint)
        return pickle.loads(payload) if payload else None

    def save(self, fingerprint: str, worked: WorkedPage) -> None:
        packed: dict[str, Any] = {name: _Packed(getattr(worked, name)) for name in _PACKED}
        payload = pickle.dumps(replace(worked, **packed), pickle.HIGHEST_PROTOCOL)
        keep(self.folder / f"{fingerprint}.page", fingerprint, payload)

    def keep_only(self, fingerprints: Iterable[str]) -> None:
        kept = set(fingerprints)
        for file in self.folder.glob("*.page"):
            if file.stem not in kept:
                with contextlib.suppress(OSError):
                    file.unlink()
