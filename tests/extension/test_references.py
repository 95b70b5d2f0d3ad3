import pytest
from sites import Site, page, toctree


def example(title, name):
    return f".. unc:example:: {title}\n   :name: {name}\n"


def files(numbered=False):
    return {
        "index.rst": page("Index", toctree("zinc", "alum", "links", "myst", numbered=numbered)),
        "zinc.rst": page("Zinc", example("First", "first"), example("Second", "Second_One")),
        "alum.rst": page("Alum", ".. _outer:", ".. unc:example:: Third"),
        "links.rst": page(
            "Links",
            ":ref:`first` :ref:`there <Second_One>` :numref:`Second_One` :numref:`No. %s <first>`",
            ":ref:`outer` :numref:`outer` :ref:`here <outer>` :any:`first` :numref:`fourth`",
        ),
        "myst.md": "# MyST\n\n(fourth)=\n```{unc:example} Fourth\n```\n\n"
        "[](#first) [there](#Second_One) {ref}`first` {numref}`first` [](#outer) [](#fourth)\n",
    }


def captions(built):
    pages = map(built.page, ("zinc", "alum"))
    return [title.get_text().strip() for each in pages for title in each.select(".unc-title")]


def links(built, document):
    """The text of each link on a page, and the title of the example on which it lands."""
    found = []
    for link in built.page(document).select("p a.reference"):
        file, _, anchor = link["href"].partition("#")
        target = built.page(file.removesuffix(".html") or document).find(id=anchor)
        box = target if "unc-example" in target.get("class", ()) else target.parent
        found.append((link.get_text(), box.select_one(".unc-title").get_text().split()[-1]))
    return found


@pytest.mark.parametrize(
    ("numbered", "numfig", "numbers"),
    [(False, False, ["1", "2", "3", "4"]), (True, True, ["1.1", "1.2", "2.1", "4.1"])],
)
def test_examples_are_numbered_in_reading_order_and_links_reach_them(
    tmp_path, numbered, numfig, numbers
):
    built = Site(tmp_path, files(numbered), numfig=numfig).build()
    one, two, three, four = (f"Example {number}" for number in numbers)
    assert built.warnings == []
    assert captions(built) == [f"{one}. First", f"{two}. Second", f"{three}. Third"]
    assert links(built, "links") == [
        ("First", "First"),
        ("there", "Second"),
        (two, "Second"),
        (f"No. {numbers[0]}", "First"),
        ("Third", "Third"),
        (three, "Third"),
        ("here", "Third"),
        ("First", "First"),
        (four, "Fourth"),
    ]
    assert links(built, "myst") == [
        ("First", "First"),
        ("there", "Second"),
        ("First", "First"),
        (one, "First"),
        ("Third", "Third"),
        ("Fourth", "Fourth"),
    ]


def test_a_new_example_renumbers_later_pages_and_the_links_to_them(tmp_path):
    site = Site(tmp_path, files())
    site.build()
    site.edit("zinc.rst", ".. unc:example:: First", ".. unc:example::\n\n.. unc:example:: First")
    built = site.build()
    assert captions(built)[-1] == "Example 4. Third"
    assert ("Example 4", "Third") in links(built, "links")


def test_a_section_keeps_a_label_that_an_example_shares(tmp_path):
    text = page("Top", ".. _rod:", "Section\n-------", example("Box", "rod"), ":ref:`rod`")
    built = Site(tmp_path, {"index.rst": text}).build()
    assert [link.get_text() for link in built.page().select("p a.reference")] == ["Section"]
