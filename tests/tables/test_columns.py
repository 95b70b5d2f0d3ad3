from decimal import Decimal

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.tables import ReadOptions, read_lines

DOUBTFUL = {
    "typo": ("T\n1.27\n1.2B\n1.29", ['"1.2B"', "row 2", "line 3"]),
    "typo in the first row": ("n,T\n1,l.27\n2,1.28\n3,1.29", ['"l.27"', "row 1"]),
    "typo in the last row": ("T\n1.27\n1.28\n1..29", ['"1..29"', "row 3"]),
    "word": ("T\n1.27\nmissed\n1.29\n1.30\n1.31", ['"missed"', "1, 3-5"]),
    "second run": ("n,T\n1,2\n2,3\n3,4\n\nRun 2\n1,4\n2,5", ['"Run 2"', "1-3, 5-6"]),
    "mean between runs": ("n,T\n1,2\n2,4\nMean,3\n1,4\n2,5", ["Mean", "1-2, 4-5"]),
    "unknown last row": ("n,T\n1,2\n2,4\nSnitt,3", ["Snitt", "1-2"]),
    "unlabelled formula row": ("n,T\n1,2.0\n2,4.0\n3,6.0\n\n,4.4", ["line 6", "1-3"]),
    "unlabelled mean": ("n,T\n1,2.1\n2,4.0\n3,6.0\n,4.0", ["line 5", "1-3"]),
    "a name like a summary": (
        "Name,T\nAda,1.5\nBo,2.5\nMax,3",
        ["Max", ":rows: 1-2 for", ":rows: 1-3 for"],
    ),
    "channel numbers or data": ("1,2\n9.1,1.5\n8.1,2.5", [":header: 1 or :header: none"]),
    "words in the first rows": ("n,T\n1,bad\n2,bad\n3,5\n4,6\n5,7", ['"bad"', "row 1"]),
    "mistyped delimiter": ("n,T\n1.5,2\n3.5;4\n4.5,5", ["3.5;4", "line 3"]),
    "overflow": ("n,T\n1,2\n2,OVERFLOW\n3,4", ["OVERFLOW"]),
    "overload number": ("n,T\n1,2\n2,+9.9E+37\n3,4", ["overload"]),
    "division by zero": ("n,T\n1,2\n2,3\n3,#DIV/0!", ["#DIV/0!"]),
    "bound": ("n,T\n1,<0.5\n2,3\n3,4", ["<0.5"]),
    "huge": ("n,T\n1,2\n2,1e999", ["1e999"]),
    "mixed units": ("T\n1.2 s\n900 ms\n1.1 s", ["900 ms", "one unit"]),
    "mixed unit column": ("T,\n1.2,s\n900,ms\n1.1,s", ["ms", "one unit"]),
    "another unit than the header": ("T (s)\n900 ms\n800 ms", ["ms", "one unit"]),
    "comma and three digits": ("n;T\n1;1,234\n2;2,345", ["1.234 or 1234", ":decimal:"]),
    "point among decimal commas": ("n;T\n0,5;1.234\n1,5;2.345", [":decimal:"]),
    "comma among decimal points": ("n;T\n1;999.5\n2;1,234", [":decimal:"]),
    "one number or two": ("1,27\n1,29", [":decimal: comma", ":delimiter: comma"]),
    "commas for both jobs": ("n,T\n1,1,27\n2,1,29", ["more cells"]),
    "unquoted thousands": ("n,T\n1,999.5\n2,1,234.5", ["more cells", "line 3"]),
    "blank among spaces": ("n T x\n1 2.5 3\n22 4\n3 4.25 5", ["fewer cells"]),
    "a colon for a point": ("n,T\n1,1.27\n2,1:28\n3,1.29", ['"1:28"', ":rows: 1, 3"]),
}


@pytest.mark.parametrize(("text", "words"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_what_could_be_misread_is_refused_with_its_place(saved, text, words):
    with pytest.raises(UncertaintyError) as caught:
        saved(text).find("T").values()
    assert [word for word in words if word not in caught.value.message] == []
    assert (caught.value.fault, caught.value.line) == (Fault.DATA, None)


@pytest.mark.parametrize(
    ("cells", "options", "values"),
    [
        ("1,234|2,345", {"decimal": "comma"}, [1.234, 2.345]),
        ("1,234|2,345", {"decimal": "point"}, [1234, 2345]),
        ("1.234|2.345", {"decimal": ","}, [1234, 2345]),
        ("1.234|2.345", {}, [1.234, 2.345]),
        ("1,234|0,345", {}, [1.234, 0.345]),
        ("1,234|2,345.5", {}, [1234, 2345.5]),
        ("1.234|2.345,5", {}, [1234, 2345.5]),
        ("1 234,5|2'345.5", {}, [1234.5, 2345.5]),
        ("−1.5|2 × 10^3|1.0D+02", {}, [-1.5, 2000, 100]),
        ("1|NaN|#N/A||-|2", {}, [1, np.nan, np.nan, np.nan, np.nan, 2]),
        ("1|2|3|4|5", {"rows": "1-2, 4-"}, [1, 2, 4, 5]),
        ("1|oops|3", {"rows": "1,3"}, [1, 3]),
    ],
)
def test_numbers_are_read_in_their_usual_spellings(saved, cells, options, values):
    text = "n;T\n" + "".join(f"{n};{cell}\n" for n, cell in enumerate(cells.split("|")))
    np.testing.assert_array_equal(saved(text, **options).find("T").values(), values)


def test_blank_cells_and_ragged_runs_keep_their_rows(typed):
    a, b, c = typed("a,b,c\n1,,5e-3\n2,0.25,\n3,0.5,6.5e-3\n4").columns
    np.testing.assert_array_equal(b.values(), [np.nan, 0.25, 0.5, np.nan])
    np.testing.assert_array_equal(c.values(), [5e-3, np.nan, 6.5e-3, np.nan])
    assert (a.place(), b.place(), c.place(), b.numeral(0)) == (0, -2, -4, None)


def test_a_fault_spares_other_columns_and_names_the_line_of_an_inline_table(typed):
    table = typed("L, T\n1, 1.27\n2, oops\n3, 1.29")
    assert table.find("L").values().tolist() == [1, 2, 3]
    with pytest.raises(UncertaintyError, match="oops") as caught:
        table.find("T").values()
    assert caught.value.line == 13


def test_cells_keep_their_typed_digits_and_text(typed):
    ball, mass = typed("Ball; m\n<b>; 2,50\ncork;\noak; 1,2e3").columns
    assert [mass.numeral(row) and str(mass.numeral(row)) for row in range(3)] == [
        "2.50",
        None,
        "1.2e3",
    ]
    assert (ball.is_numeric, mass.is_numeric, ball.text(0)) == (False, True, "<b>")


@settings(deadline=None, max_examples=60)
@given(
    st.lists(st.from_regex(r"-?[0-9]{1,4}(\.[0-9]{1,5})?(e-?[0-9])?", fullmatch=True), min_size=1)
)
def test_values_and_place_agree_with_the_decimal_module(cells):
    lines = ["n\tx", *(f"7\t{cell}" for cell in cells)]
    column = read_lines(lines, ReadOptions(), "runs", range(len(lines))).find("x")
    assert column.values().tolist() == [float(cell) for cell in cells]
    assert column.place() == min(Decimal(cell).as_tuple().exponent for cell in cells)


@settings(deadline=None, max_examples=300)
@given(st.lists(st.lists(st.sampled_from([*'12,;.\t "#|-a:', "Mean", " s", "1.5"])).map("".join)))
@example(['1,"', "1"])
def test_any_text_gives_a_table_or_a_message(lines):
    try:
        table = read_lines(lines, ReadOptions(), "runs", range(len(lines)))
        for column in table.columns:
            if column.is_numeric:
                assert len(column.values()) == table.length
                assert isinstance(column.place(), int)
    except UncertaintyError as error:
        assert error.fault is Fault.DATA


HEADERS = "t (s);T (K);Latest: Force [N];Spannung U_2 / V;arg(Z);Mass (before);Mass (after);1/T"


@pytest.mark.parametrize(
    ("query", "number"),
    [
        ("t", 1),
        ("T", 2),
        ("force", 3),
        ("Force (N)", 3),
        ("U_2", 4),
        ("arg(Z)", 5),
        ("mass after", 7),
        ("1/T", 8),
        ("#6", 6),
    ],
)
def test_a_column_is_found_by_name_words_or_position(typed, query, number):
    assert typed(HEADERS + "\n" + ";".join("5" * 8)).find(query).number == number


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("Mass", r'several columns.*#6 "Mass \(before\)", #7'),
        ("Forse", r'its columns are #1 "t \(s\)".*did you mean "Force"'),
        ("N", "no column"),
        ("#9", "no column"),
    ],
)
def test_a_missing_or_ambiguous_name_lists_the_columns(typed, query, message):
    with pytest.raises(UncertaintyError, match=message):
        typed(HEADERS + "\n" + ";".join("5" * 8)).find(query)
