"""The list of what a key, or one student's variant, wrote to a folder. It is a stored format.

With it, a later student edition removes those files, and never one of the user's own.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from sphinx_uncertainty.files import write_atomically

NAME = ".uncertainty-edition.json"
FORMAT = 1
KEY, PLAIN = "key", "student"
_FROM_TEX = "pdf aux log toc out idx ind ilg lof lot fls fdb_latexmk dvi xdv ps synctex.gz"


@dataclass(frozen=True)
class Manifest:
    #: KEY, PLAIN, or what `owner_of` gives for a variant.
    owner: str = PLAIN
    #: Each file's checksum, by its path in the folder.
    files: Mapping[str, str] = field(default_factory=dict)
    #: False once a build was killed, and so wrote files that aren't listed.
    complete: bool = True


@dataclass(frozen=True)
class Clearance:
    removed: int = 0
    warnings: tuple[str, ...] = ()


def owner_of(is_key: bool, student: str) -> str:
    if is_key or not student:
        return KEY if is_key else PLAIN
    return f"variant {hashlib.sha256(student.encode(errors='replace')).hexdigest()[:16]}"


def checksum(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def load(folder: Path) -> Manifest:
    try:
        stored = json.loads((folder / NAME).read_bytes())
        if stored["format"] == FORMAT:
            return Manifest(str(stored["owner"]), dict(stored["files"]), stored["complete"] is True)
    except FileNotFoundError:
        return Manifest()
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return Manifest(KEY, complete=False)


def save(folder: Path, manifest: Manifest) -> None:
    if manifest == Manifest():
        (folder / NAME).unlink(missing_ok=True)
    else:
        stored = {"format": FORMAT, **asdict(manifest)}
        write_atomically(folder / NAME, json.dumps(stored, sort_keys=True))


def extended(manifest: Manifest, owner: str, folder: Path, names: Iterable[str]) -> Manifest:
    files = {**manifest.files, **{name: checksum(folder / name) for name in names}}
    return replace(manifest, owner=owner, files=files)


def make_way(folder: Path, owner: str) -> Clearance:
    """Before a student edition is written, remove what was written for anyone else."""
    manifest = load(folder)
    if owner == KEY or manifest == Manifest():
        return Clearance()
    cleared = clear(folder) if manifest.owner != owner else Clearance()
    if manifest.complete:
        return cleared
    warning = (
        f"an earlier build into {folder} was stopped half-way, and may have left files of a key "
        "or of another student's variant; delete the folder and build again before you hand it out"
    )
    return replace(cleared, warnings=(*cleared.warnings, warning))


def clear(folder: Path) -> Clearance:
    """Remove the listed files. Any that was edited since is the user's now, and stays listed."""
    manifest, removed, kept = load(folder), 0, {}
    for name, expected in manifest.files.items():
        file = folder / name
        if not file.parent.resolve().is_relative_to(folder.resolve()) or not file.is_file():
            continue
        try:
            for made in _made_from(file):
                made.unlink(missing_ok=True)
            if checksum(file) == expected:
                file.unlink()
                removed += 1
                remove_empty(file.parent, folder)
                continue
        except OSError:
            pass
        kept[name] = expected
    save(folder, Manifest(KEY if kept else PLAIN, kept, manifest.complete))
    warnings = (
        f"{folder / name} is from a key or another student's variant, but was edited or can't be "
        "deleted; move it away before you hand out the folder"
        for name in kept
    )
    return Clearance(removed, tuple(warnings))


def _made_from(file: Path) -> Iterator[Path]:
    if file.suffix == ".tex":
        yield from (file.with_name(f"{file.stem}.{ending}") for ending in _FROM_TEX.split())


def remove_empty(folder: Path, top: Path) -> None:
    """The folder and then its parents, short of `top`, as long as they are empty."""
    with contextlib.suppress(OSError):
        while folder != top:
            folder.rmdir()
            folder = folder.parent
