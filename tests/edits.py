"""A manual that can be edited at random, and the comparison of its output with a clean build's."""

import json
import re
import shutil

from sites import Site, page, toctree

from sphinx_uncertainty import manifests

# Sphinx doesn't refresh the navigation of a page that it has no other reason to write.
LAYOUT = "<title>{{ title }}</title>{% block body %}{% endblock %}"

PAGES = {
    "plate": """
        .. _before-plate:

        .. unc:example:: {title}
           :name: {name}

           .. unc:given::

              a = {value} ± 0.1 cm
              b = 8.0 ± 0.2 cm
        """,
    "area": """
        .. unc:example:: Area for :unc:value:`plate.a`
           :name: area
           :uses: plate

           .. unc:formula:: A = a * b
              :show: value rss result
        """,
    "ruler": """
        .. unc:example::
           :uses: plate

           .. unc:correlation:: a, b = {correlation}
        """,
    "spring": """
        .. unc:example:: Spring
           :name: hooke

           .. unc:data:: runs
              :file: runs.csv

           .. unc:column:: x = runs[x] ± 0.01 m

           .. unc:column:: F = runs[F] ± 0.1 N

           .. unc:fit:: F = c + k * x
              :parameters: c, k
        """,
    "task": """
        .. unc:problem:: Speed
           :name: task

           .. unc:measurand:: s = 2.50 ± 0.02 m
              :vary: 2.00 .. 9.00

           .. unc:formula:: v = s / 2 [s]
              :show: value result
              :points: 2
        """,
    "mention": "See :unc:result:`area.A` and :unc:value:`hooke.k`.",
    "links": "See :ref:`plate`, :numref:`area`, :ref:`before-plate` and :any:`hooke`.",
    "hints": ".. only:: key\n\n   For the key.\n\n.. only:: student\n\n   For the student.",
    "heading": ".. _side:\n\nThe side of :unc:value:`plate.a`\n" + "-" * 40,
    "prose": "Nothing is computed here.",
}
CHOICES = {
    "value": ["12.0", "13.5", "9.25"],
    "force": ["4.1", "3.8", "4.3"],
    "template": [None, "! {{ answer }}", "So:\n\n! {{ answer }}"],
    "convention": ["engineering", "physics", "gum"],
    "correlation": ["0.5", "-0.3", "0.9"],
    "name": ["plate", "slab"],
    "title": ["A plate", "A sheet"],
    "edition": ["student", "key"],
    "student": ["", "s1", "s2"],
    "numbered": [False, True],
}
EDITS = [*CHOICES, "add", "rename", "delete", "reorder"]


class Manual:
    def __init__(self, folder):
        self.state = {name: choices[0] for name, choices in CHOICES.items()}
        #: Each page's key in PAGES, by its present name and in reading order.
        self.pages = {name: name for name in PAGES}
        self.gone, self.files = set(), {}
        self.site = Site(folder, {})
        self.save()

    def set(self, **state):
        self.state.update(state)
        self.save()

    def edit(self, kind, random):
        names = list(self.pages)
        if kind in CHOICES:
            self.state[kind] = random.choice([c for c in CHOICES[kind] if c != self.state[kind]])
        elif kind == "add":
            absent = [key for key in PAGES if key not in self.pages.values()]
            key = random.choice(absent or ["prose"])
            self.pages[f"{key}{random.randrange(1000)}"] = key
        elif kind == "reorder":
            self.pages = {name: self.pages[name] for name in random.sample(names, len(names))}
        else:
            key = self.pages.pop(name := random.choice(names))
            self.gone.add(name)
            if kind == "rename":
                self.pages[f"moved/{key}{random.randrange(1000)}"] = key
        self.save()

    def save(self):
        """Touches only the files that change, as an author would."""
        state = self.state
        conf = self.site.conf | {
            "html_theme": "basic",
            "templates_path": ["_templates"],
            "today": "1 May",
            "uncertainty_secret": "fixed",
            **{f"uncertainty_{key}": state[key] for key in ("convention", "edition", "student")},
        }
        files = {
            f"{name}.rst": page(key.title(), PAGES[key].format(**state))
            for name, key in self.pages.items()
        } | {
            "index.rst": page("Manual", toctree(*self.pages, numbered=state["numbered"])),
            "conf.py": "".join(f"{key} = {value!r}\n" for key, value in conf.items()),
            "runs.csv": f"x (m),F (N)\n0.1,1.0\n0.2,2.1\n0.3,2.9\n0.4,{state['force']}\n",
            "_templates/layout.html": LAYOUT,
        }
        if state["template"]:
            files["_templates/uncertainty/result.jinja"] = state["template"]
        for name in self.files.keys() - files.keys():
            (self.site.source / name).unlink()
        for name, text in files.items():
            if self.files.get(name) != text:
                self.site.write(name, text)
        self.files = files

    def clean_build(self, builder, jobs=1):
        twin = Site(self.site.folder / "clean", {})
        shutil.rmtree(twin.folder)
        twin.source = self.site.source
        return twin.build(builder, jobs=jobs)

    def assert_fresh(self, builder="html"):
        built, clean = self.site.build(builder), self.clean_build(builder)
        assert differences(built.out, clean.out, self.gone) == []
        assert our_warnings(built) == our_warnings(clean)


def our_warnings(built):
    return [each for each in built.warnings if each.kind.startswith("uncertainty")]


def contents(folder):
    files = (file for file in folder.rglob("*") if file.is_file())
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}


def differences(folder, clean_folder, gone=()):
    """The files that differ, but for what Sphinx is shown to leave in test_incremental.py."""
    got, clean = contents(folder), contents(clean_folder)
    left = {".buildinfo.bak"}
    for name in gone:
        left |= {f"{name}.html", f"{name}.txt", f"_sources/{name}.rst.txt"}
    for files in (got, clean):
        if "searchindex.js" in files:
            files["searchindex.js"] = search_index(files["searchindex.js"])
    # A key's list of the files that it wrote depends on what was there, so check that it is true.
    if manifests.NAME in clean:
        listed = manifests.load(folder)
        wrong = [
            n
            for n, sum_ in listed.files.items()
            if (folder / n).exists() and manifests.checksum(folder / n) != sum_
        ]
        got[manifests.NAME] = listed.owner, wrong
        clean[manifests.NAME] = manifests.load(clean_folder).owner, []
    names = clean.keys() | (got.keys() - left)
    return sorted(name for name in names if got.get(name) != clean.get(name))


def search_index(script):
    """Without the words that are on no page any more."""
    index = json.loads(re.search(rb"\((.*)\)", script, re.S)[1])
    for part in ("terms", "titleterms"):
        index[part] = {word: pages for word, pages in index[part].items() if pages != []}
    return index
