"""A build that is killed, or a cache that is damaged, is followed by a correct build."""

import multiprocessing
import os
import signal
import subprocess
import sys

import pytest
from edits import Manual, contents, differences
from sphinx.events import EventManager


@pytest.fixture
def manual(tmp_path):
    manual = Manual(tmp_path)
    manual.site.build()
    return manual


def killed_build(site, event, count):
    """In a child process, which dies at that occurrence of the event with no chance to tidy up."""

    def build():
        emit, seen = EventManager.emit, []

        def emit_or_die(self, name, *arguments, **options):
            seen.append(name)
            if seen.count(event) == count:
                os.kill(os.getpid(), signal.SIGKILL)
            return emit(self, name, *arguments, **options)

        EventManager.emit = emit_or_die
        site.build()

    child = multiprocessing.get_context("fork").Process(target=build)
    child.start()
    child.join()
    assert child.exitcode == -signal.SIGKILL


@pytest.mark.parametrize(
    ("event", "count", "edit", "undone"),
    [
        ("env-updated", 1, {"edition": "key"}, True),
        ("html-page-context", 1, {"value": "13.5"}, False),
        ("html-page-context", 3, {"convention": "physics"}, True),
        ("html-collect-pages", 1, {"force": "3.8"}, False),
    ],
)
def test_a_killed_build_is_followed_by_a_correct_one(manual, event, count, edit, undone):
    before = dict(manual.state)
    manual.set(**edit)
    killed_build(manual.site, event, count)
    if undone:
        manual.set(**before)
    manual.assert_fresh()


def truncated(content):
    return content[: len(content) // 2]


def garbled(content):
    middle = len(content) // 2
    return content[:middle] + b"\xff" * 16 + content[middle + 16 :]


def damage(files, how):
    assert files
    for file in files:
        file.write_bytes(how(file.read_bytes()))


@pytest.mark.parametrize("how", [truncated, garbled])
def test_each_kind_of_damaged_file_beside_the_doctrees_is_made_again(manual, how):
    cache = manual.site.folder / "doctrees"
    clean = manual.clean_build("html").out
    kinds = sorted({file.suffix for file in cache.rglob("*.*")})
    assert {".doctree", ".json", ".page", ".pickle", ".svg"} <= set(kinds)
    for kind in kinds:
        # Sphinx's own pickle has no checksum, so only one that won't load can be noticed.
        damage(list(cache.rglob(f"*{kind}")), truncated if kind == ".pickle" else how)
        for file in (manual.site.folder / "html").glob("*.html"):
            file.unlink()  # So that the pages are written from the cache.
        assert differences(manual.site.build().out, clean) == [], kind


def test_damaged_units_and_templates_in_the_users_cache_are_made_again(tmp_path):
    manual, cache = Manual(tmp_path), tmp_path / "cache"
    places = {"SPHINX_UNCERTAINTY_CACHE": str(cache)}

    def build(name):
        command = [
            sys.executable,
            "-m",
            "sphinx",
            "-Wq",
            "-b",
            "text",
            "-d",
            tmp_path / f"{name}-d",
        ]
        command += [manual.site.source, tmp_path / name]
        subprocess.run(command, env=os.environ | places, check=True)
        return contents(tmp_path / name)

    clean = build("clean")
    files = sorted(file for file in cache.rglob("*") if file.is_file())
    assert files
    damage(files, garbled)
    assert build("damaged") == clean
