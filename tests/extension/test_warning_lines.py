"""Each fault is a word like `oopsB`, and its warning must name the line on which that stands."""

import re

import pytest
from sites import Site, page, toctree

RST = page(
    "Lines",
    """
    .. unc:given::

       a = 1 ± 0.1 m

       # a comment
       b = 1 ± 0.1 oopsB

    .. unc:given::
       c = 1 ± 0.1 oopsC
       d = 1 ± 0.1 oopsD

       e = 1 ± 0.1 oopsE

    .. unc:given:: f = 1 ± 0.1 oopsF
       g = 1 ± 0.1 oopsG

    .. unc:given::
       :rounding: 1

       h = 1 ± 0.1 oopsH

    .. unc:measurand:: i = 1 m
       scale: ± 1 mm
       zero: ± 1 oopsI

    .. unc:measurand::
       j = 1 m
       zero: ± 1 oopsJ

    .. unc:example:: Nested

       .. note::

          .. unc:measurand:: k = 1 m
             :label: length

             scale: ± 1 mm
             zero: ± 1 oopsBA

       .. unc:formula:: l = a * oopsBB
          :unit: m

    See :unc:result:`oopsBC`, in a paragraph
    that goes on to :unc:qty:`1 oopsBD`
    and :unc:value:`oopsBE`.

    .. list-table::

       * - first
         - :unc:result:`oopsBF`

    .. include:: part.inc

    .. unc:given::

       m = 1 ± 0.1 oopsBG

    In a heading :unc:result:`oopsBH`
    ---------------------------------

    .. unc:example:: In a title :unc:result:`oopsBI`
    """,
)
RST_PART = """\
Prose, and :unc:result:`oopsCA`.

.. unc:given::
   n = 1 ± 0.1 oopsCB

   o = 1 ± 0.1 oopsCC

.. unc:formula:: p = a * oopsCD
"""
MYST = """\
# Lines

```{unc:given}
a = 1 ± 0.1 m
b = 1 ± 0.1 oopsDA
```

```{unc:given} c = 1 ± 0.1 oopsDB

d = 1 ± 0.1 oopsDC

```

````{unc:example} Backticks
---
name: ticks
---
```{unc:given}
:rounding: 1

e = 1 ± 0.1 oopsDD
```

```{unc:measurand} f = 1 m
---
label: length
---
scale: ± 1 mm
zero: ± 1 oopsDE
```
````

::::{unc:example} Colons
:name: colons

:::{unc:given}
g = 1 ± 0.1 oopsDF
:::

:::{unc:formula} h = a * oopsDG
:unit: m
:::
::::

::::{unc:example} Without options

:::{unc:given}
i = 1 ± 0.1 oopsDH
:::
::::

See {unc:result}`oopsDI`, in a paragraph
that goes on to {unc:qty}`1 oopsDJ`.

| head |
|---|
| first |
| {unc:result}`oopsEA` |

```{include} part.mdinc
```

```{eval-rst}
.. unc:given::

   j = 1 ± 0.1 oopsEB
```
"""
MYST_PART = """\
Prose.

```{unc:given}
k = 1 ± 0.1 oopsEC
```
"""
FILES = {
    "index.rst": page("Index", toctree("rest", "myst")),
    "rest.rst": RST,
    "part.inc": RST_PART,
    "myst.md": MYST,
    "part.mdinc": MYST_PART,
}


def typed_at(files):
    return sorted(
        (word, name, number)
        for name, text in files.items()
        for number, line in enumerate(text.splitlines(), 1)
        for word in re.findall(r"oops[A-J]+", line)
    )


def warned_at(built):
    return sorted(
        ("".join(re.findall(r"oops[A-J]+", each.message)[:1]), each.file, each.line)
        for each in built.warnings
    )


@pytest.mark.parametrize("prolog", ["", ".. |course| replace:: ME 345\n.. |term| replace:: Fall"])
def test_each_fault_is_reported_once_at_its_own_line(tmp_path, prolog):
    files = {k: v for k, v in FILES.items() if k != "myst.md" or not prolog}
    if prolog:
        files.update({"myst.md": "# Empty\n", "part.mdinc": ""})
    built = Site(tmp_path, files, rst_prolog=prolog).build("uncertainty")
    assert warned_at(built) == typed_at(files)


def test_a_fault_fails_a_strict_build_each_time_until_it_is_mended(tmp_path):
    site = Site(tmp_path, {"index.rst": ".. unc:given:: x = 1 ± 0.1 oops"})
    assert [site.build("text", strict=True).status for _ in range(2)] == [1, 1]
    site.edit("index.rst", "oops", "m")
    assert site.build("text", strict=True).status == 0


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("index.rst", ".. unc:formula:: y = 2 * 3\n   :unti: m\n"),
        ("index.md", "```{unc:formula} y = 2 * 3\n:unti: m\n```\n"),
        ("index.md", "```{unc:formula} y = 2 * 3\n---\nunti: m\n---\n```\n"),
    ],
)
def test_a_misspelt_option_is_offered_its_spelling(tmp_path, name, text):
    (warning,) = Site(tmp_path, {name: text}).build("uncertainty").warnings
    assert (warning.file, warning.line, warning.kind) == (name, 1, "uncertainty.option")
    assert 'did you mean "unit"' in warning.message
