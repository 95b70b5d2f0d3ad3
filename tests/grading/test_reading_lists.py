import pytest
from marked import lab, marks

from sphinx_uncertainty.grading.marking.marks import mark_student

drop = lab(
    "measurand t | readings: 0.51 0.52 0.50 0.53 s | spread: mean | student: 0 .. 99", "y = t"
)
# By hand, for 0.45 0.47 0.44 0.46: s = 0.0129, and 2s/√4 is the same.
RIGHT = "0.455 ± 0.013 s"


@pytest.mark.parametrize(
    "cell",
    [
        ".45 .47 .44 .46",
        "; .45; .47; .44; .46.",
        "t = .45, .47, .44, .46 s",
        "0.45 s; 0.47; 0.44; 0.46",
        "450 ms 470 440 460",
        "4.5e-1 s; 4.7e-1; 4.4e-1; 4.6e-1",
        "1. 0.45\n2. 0.47\n3. 0.44\n4. 0.46",
        "1) 0.45 2) 0.47 3) 0.44 4) 0.46",
    ],
)
def test_a_list_is_read_as_it_was_meant(cell):
    mark = marks(drop, t__readings=cell, y=RIGHT)["y"]
    assert (mark.points, mark.review) == (10, False)


@pytest.mark.parametrize("cell", ["-.45 -.47 -.44 -.46", "x = −.45; −.47; −.44; −.46"])
def test_the_first_reading_keeps_its_sign(cell):
    course = lab("measurand x | readings: 1 2 3 4 s | spread: mean | student: -9 .. 9", "y = x")
    assert marks(course, x__readings=cell, y=f"-{RIGHT}")["y"].points == 10


@pytest.mark.parametrize(
    ("cell", "note"),
    [
        ("0,45,0,47,0,44,0,46", "4 readings were asked for, but 8 were read: 0; 45; 0; 47"),
        ("0.45; 0.47; 0.44; 0. 46", "but 5 were read"),
        ("0.45; 0.47; ; ", "but 2 were read"),
        ("0.45; 0.47; 0. 46", "the reading 0 is far from the others"),
        ("45 s; 0.47; 0.44; 0.46", "the reading 45 is far from the others"),
    ],
)
def test_a_list_that_is_not_what_was_asked_puts_its_results_up_for_review(cell, note):
    found = mark_student(drop, "s1", {"p.t.readings": cell, "p.y": RIGHT})
    assert note in found.flags["p.t"]
    assert note in found.answers["p.y"].note
