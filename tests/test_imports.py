"""Imports run one way, as the table in docs/architecture.rst says."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "sphinx_uncertainty"
SHARED = {"disk_cache", "faults", "files", "gc_tuning", "manifests", "memo", "word_anchors"}
WITHOUT_SPHINX = {"language", "tables", "engine", "solution", "directives", "grading", "api"}
WITHOUT_SPHINX |= SHARED
SHARED |= {"sphinx_private"}
PARTS = sorted({file.relative_to(PACKAGE).parts[0] for file in PACKAGE.rglob("*.py")})
PARTS = [name.removesuffix(".py") for name in PARTS if name != "__init__.py"]


def documented():
    """Each package in the table, with those that it may import."""
    page = (ROOT / "docs" / "architecture.rst").read_text(encoding="utf-8")
    rows = re.findall(r"^   \* - ``(\w+)``\n     - .*\n     -(.*)", page, re.MULTILINE)
    return {name: set(re.findall(r"``(\w+)``", imports)) for name, imports in rows}


def imports_of(part):
    """Each file with each dotted name that it imports, late imports included."""
    for file in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]:
        package = ".".join(file.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((file.name, each.name) for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from ((file.name, f"{module}.{each.name}") for each in node.names)


def test_the_table_lists_every_package_below_those_that_it_imports():
    above = set()
    for name, imports in documented().items():
        assert imports <= above, name
        above.add(name)
    assert above | SHARED == set(PARTS)


@pytest.mark.parametrize("part", PARTS)
def test_a_package_imports_only_what_the_table_allows(part):
    allowed = {part, "__version__", *SHARED, *documented().get(part, ())}
    own = [(file, name) for file, name in imports_of(part) if name.startswith(f"{PACKAGE.name}.")]
    assert [(file, name) for file, name in own if name.split(".")[1] not in allowed] == []
    assert [(file, name) for file, name in own if re.search(r"\._(?!_)", name)] == []


@pytest.mark.parametrize("part", sorted(WITHOUT_SPHINX))
def test_the_mathematics_and_the_marking_know_nothing_of_sphinx(part):
    assert {name.split(".")[0] for _, name in imports_of(part)}.isdisjoint({"sphinx", "docutils"})


def documented_folders():
    """Each package's subpackages, in the order of the page's map."""
    page = (ROOT / "docs" / "architecture.rst").read_text(encoding="utf-8")
    folders = {}
    for part, folder in re.findall(r"^   (\w+)/(\w+)/  ", page, re.MULTILINE):
        folders.setdefault(part, []).append(folder)
    return folders


@pytest.mark.parametrize("part", documented_folders())
def test_a_subpackage_imports_only_those_above_it_in_the_map(part):
    folders = documented_folders()[part]
    assert set(folders) == {file.parent.name for file in PACKAGE.glob(f"{part}/*/__init__.py")}
    for place, folder in enumerate(folders):
        below = tuple(f"{PACKAGE.name}.{part}.{each}." for each in folders[place + 1 :])
        assert [each for each in imports_of(f"{part}/{folder}") if each[1].startswith(below)] == []


def test_no_modules_import_each_other_in_a_circle():
    modules = {
        ".".join(file.relative_to(ROOT).with_suffix("").parts): file.relative_to(PACKAGE)
        for file in PACKAGE.rglob("*.py")
    }
    graph = {
        module: {
            each
            for _, name in imports_of(file.with_suffix("").as_posix())
            for each in (name, name.rpartition(".")[0])
            if each in modules
        }
        for module, file in modules.items()
    }
    assert len(list(TopologicalSorter(graph).static_order())) == len(modules)


def test_only_one_module_touches_the_private_parts_of_sphinx():
    private = r"app\.registry\b|\.indexer\b|events\.listeners|builder\.(prepare_writing|finish)\("
    users = [f.name for f in PACKAGE.rglob("*.py") if re.search(private, f.read_text("utf-8"))]
    assert users == ["sphinx_private.py"]
