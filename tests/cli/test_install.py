"""The package as a user gets it. Dependencies are borrowed from this environment, not fetched."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]


def call(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_in(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def sources(tmp_path):
    """A copy, since building a wheel leaves files in the tree."""
    copy = tmp_path / "sources"
    for name in ("sphinx_uncertainty", "templates"):
        ignore = shutil.ignore_patterns("__pycache__", "_build")
        shutil.copytree(CHECKOUT / name, copy / name, ignore=ignore)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(CHECKOUT / name, copy)
    return copy


def check_new_then_build(requirement, home):
    prefix = home / "venv"
    venv.create(prefix, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": prefix, "platbase": prefix})
    # A folder named in a .pth file has its own .pth files ignored, so the checkout stays unseen.
    Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    python = Path(paths["scripts"], "python")
    call(python, "-m", "pip", "install", *OFFLINE, "--ignore-installed", requirement, cwd=home)
    where = "import sphinx_uncertainty.templates as t; print(t.__file__)"
    assert call(python, "-c", where, cwd=home).startswith(paths["purelib"])

    command = python.with_name("sphinx-uncertainty")
    call(command, "new", "lab-manual", "labs", cwd=home)
    templates = home / "sources/templates"
    wanted = files_in(templates / "starters/lab-manual") | files_in(templates / "starter-ci")
    assert files_in(home / "labs") == wanted
    call(command, "build", "labs", "--out", "site", "--strict", cwd=home)
    assert "0.025" in (home / "site/density.html").read_text(encoding="utf-8")


def test_the_wheel_holds_every_file_and_builds_the_starter(sources, tmp_path):
    call(sys.executable, "-m", "pip", "wheel", *OFFLINE, sources, cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    wanted = files_in(sources / "sphinx_uncertainty")
    wanted |= {f"templates/{name}" for name in files_in(sources / "templates")}
    with zipfile.ZipFile(wheel) as archive:
        assert {f"sphinx_uncertainty/{name}" for name in wanted} <= set(archive.namelist())
    check_new_then_build(wheel, tmp_path)


@pytest.mark.needs_git
def test_an_install_from_a_git_url_builds_the_starter(sources, tmp_path):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    call("git", "init", cwd=sources)
    call("git", "add", ".", cwd=sources)
    call("git", *identity, "commit", "--no-gpg-sign", "-m", "Snapshot", cwd=sources)
    check_new_then_build(f"git+{sources.as_uri()}", tmp_path)
