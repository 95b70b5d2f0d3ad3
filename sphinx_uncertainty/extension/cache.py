"""Worked pages on disk, by fingerprint. Any file here may be deleted or damaged without harm."""

from __future__ import annotations

import contextlib
import hashlib
import pickle
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from sphinx_uncertainty.files import write_atomically
from sphinx_uncertainty.solution.worked import WorkedPage

_CHECKSUM = hashlib.sha256().digest_size


@dataclass(frozen=True)
class PageCache:
    folder: Path

    def load(self, fingerprint: str) -> WorkedPage | None:
        try:
            content = (self.folder / f"{fingerprint}.page").read_bytes()
        except OSError:
            return None
        payload = content[_CHECKSUM:]
        if content[:_CHECKSUM] != _checksum(fingerprint, payload):
            return None
        worked: WorkedPage = pickle.loads(payload)
        return worked

    def save(self, fingerprint: str, worked: WorkedPage) -> None:
        payload = pickle.dumps(worked, pickle.HIGHEST_PROTOCOL)
        with contextlib.suppress(OSError):
            content = _checksum(fingerprint, payload) + payload
            write_atomically(self.folder / f"{fingerprint}.page", content)

    def keep_only(self, fingerprints: Iterable[str]) -> None:
        kept = set(fingerprints)
        for file in self.folder.glob("*.page"):
            if file.stem not in kept:
                with contextlib.suppress(OSError):
                    file.unlink()


def _checksum(fingerprint: str, payload: bytes) -> bytes:
    return hashlib.sha256(fingerprint.encode() + payload).digest()
