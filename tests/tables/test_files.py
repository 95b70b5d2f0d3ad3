import io
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from sphinx_uncertainty.faults import Fault, UncertaintyError
from sphinx_uncertainty.tables import ReadOptions, read_file, read_records

ROWS = [["Pendulum"], [], ["L (cm)", "T (s)"], [40, 0.1 + 0.2], [60, 1.234], [80, "1,5"]]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def ods(rows):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="Data"))
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            if isinstance(value, str):
                line.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(text.P(text=value))
            else:
                line.addElement(table.TableCell(valuetype="float", value=value))
    book.write(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("save", [lambda rows: xlsx(Data=rows), xls, ods])
def test_spreadsheets_are_read_without_float_noise(saved, save):
    column = saved(save(ROWS)).find("T")
    assert (column.values().tolist(), column.place(), column.unit) == ([0.3, 1.234, 1.5], -3, "s")


def test_the_first_sheet_with_numbers_is_read_unless_another_is_named(saved):
    book = xlsx(Notes=[["Read me"]], Monday=ROWS, Tuesday=[["T"], [7], ["x"], [8]])
    assert saved(book).length == 3
    assert "Tuesday" in saved(book).notes[0]
    with pytest.raises(UncertaintyError, match="sheet row 3"):
        saved(book, sheet="tuesday").find("T").values()
    with pytest.raises(UncertaintyError, match='"Monday", "Tuesday"'):
        saved(book, sheet="Friday")


def test_a_point_among_decimal_commas_typed_as_text_is_doubtful(saved):
    book = xlsx(Data=[["L"], ["60,5"], ["1.200"]])
    with pytest.raises(UncertaintyError, match=":decimal:"):
        saved(book).find("L").values()
    assert saved(book, decimal="comma").find("L").values().tolist() == [60.5, 1200]


def test_an_error_in_a_sheet_is_not_taken_for_a_blank(saved):
    with pytest.raises(UncertaintyError, match=r"#DIV/0!.*sheet row 3"):
        saved(xlsx(Data=[["n", "T"], [1, 2], [2, "#DIV/0!"], [3, 4]])).find("T").values()


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (b"", {}, "empty"),
        (b"\xef\xbb\xbf\r\n", {}, "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), {}, "neither plain text"),
        (b"PK\x03\x04 cut short", {}, "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", {}, "damaged"),
        (b"<!DOCTYPE html><p>1</p>", {}, "web page"),
        (b"a,b\n", {}, "no numbers"),
        (b"a\n1\n", {"rows": "2-3"}, "rows 1 to 1"),
        (b"a\n1\n", {"rows": "first"}, "3-10"),
        (b"a\n1\n", {"header": "top"}, "line number or none"),
        (b"a\n1\n", {"header": "9"}, "below line 9"),
        (b"a\n1\n", {"delimiter": "gap"}, "no delimiter"),
        (b"a\n1\n", {"decimal": "x"}, "point or comma"),
        (b"a\n1\n", {"encoding": "hex"}, "unknown"),
        (b"\xb0\n1\n", {"encoding": "utf-8"}, "not saved as utf-8"),
        (b"a\n1\n", {"sheet": "1"}, "no sheets"),
    ],
)
def test_a_bad_file_or_option_gets_a_message(saved, content, options, message):
    with pytest.raises(UncertaintyError, match=message):
        saved(content, **options)


def test_a_missing_file_offers_its_neighbour(tmp_path):
    (tmp_path / "Runs.csv").touch()
    with pytest.raises(UncertaintyError, match=r'did you mean "Runs\.csv"'):
        read_file(tmp_path / "run.csv", ReadOptions(), "run.csv")


def test_a_file_past_the_limit_is_refused_also_once_unzipped(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(100_000_001)
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.write(tmp_path / "big.csv")
    for path in tmp_path.iterdir():
        with pytest.raises(UncertaintyError, match="100") as caught:
            read_file(path, ReadOptions(), path.name)
        assert caught.value.fault is Fault.LIMIT


@pytest.fixture
def records(tmp_path):
    def read(content):
        (tmp_path / "class").write_bytes(content)
        return read_records(tmp_path / "class", ReadOptions(), "class")

    return read


def test_records_keep_text_and_know_their_lines(records):
    read = records('id;answer\r\n\r\n007;"1,5 ±\r\n0,1"\r\n008\r\n'.encode("cp1252"))
    assert read.rows == (("id", "answer"), ("007", "1,5 ±\n0,1"), ("008", ""))
    assert (read.lines, read.delimiter, read.encoding) == ((1, 3, 5), ";", "cp1252")


def test_records_of_a_sheet_have_whole_numbers_without_a_point(records):
    read = records(xlsx(Class=[[], ["id"], [123], ["007"]]))
    assert (read.rows, read.lines) == ((("id",), ("123",), ("007",)), (2, 3, 4))


def test_records_of_one_column_are_not_split_at_spaces(records):
    assert records(b"student\nfirst one\n").rows == (("student",), ("first one",))


def test_an_open_quote_does_not_swallow_later_records(records):
    with pytest.raises(UncertaintyError, match="line 2"):
        records(b'id,answer\n1,"2 m\n2,3 m\n')


def test_an_error_that_an_xls_file_hides_is_named_in_the_notes(saved):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for r, row in enumerate([["n", "T"], [1, 2.5], [2], [3, 4.5]]):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    book.save(stream := io.BytesIO())
    (note,) = saved(stream.getvalue()).notes
    assert '"T" of log.csv has no reading in sheet row 3:' in note


@pytest.mark.parametrize("save", [xls, ods])
def test_blanks_are_named_where_they_could_be_errors(saved, save):
    rows = [["n", "T"], [1, 2.5], [2, ""], [3, 4.5], [4, ""]]
    (note,) = saved(save(rows)).notes
    assert "sheet rows 3, 5:" in note
    assert not saved(save(ROWS)).notes
    assert not saved(xlsx(Data=rows)).notes


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
@pytest.mark.parametrize("rows", [1022, 1023, 1024, 1025, 3500])
def test_a_long_log_keeps_each_number_in_its_row(saved, rows, delimiter):
    lines = "".join(f"{n}{delimiter}{n / 8:.3f}\n" for n in range(rows))
    log = saved(f"n{delimiter}T\n{lines}")
    assert log.find("n").values().tolist() == list(range(rows))
    assert log.find("T").values().tolist() == [n / 8 for n in range(rows)]


def test_one_damaged_cell_in_a_long_even_log_is_found(saved):
    lines = ["1.50,2.25"] * 4000
    lines[2500] = "1.50,2.2."
    with pytest.raises(UncertaintyError, match="row 2501 "):
        saved("\n".join(["L,T", *lines])).find("T").values()


def test_a_percent_format_and_a_hidden_row_are_read_from_xlsx(saved):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Yield (%)", "Error", "Purity (%)"])
    for row, (share, error) in enumerate([(0.85, 0.02), (0.873, 0.01), (1, 0.07)], 2):
        sheet.append([share, error, 99.5])
        for column, style in zip("ABC", ["0%", "0.0 %", '0.0"%"'], strict=True):
            sheet[f"{column}{row}"].number_format = style
    sheet.row_dimensions[3].hidden = True
    book.save(stream := io.BytesIO())
    read = saved(stream.getvalue())
    assert [(each.values().tolist(), each.unit) for each in read.columns] == [
        ([85, 87.3, 100], "%"),
        ([2, 1, 7], "%"),
        ([99.5] * 3, "%"),
    ]
    assert read.notes == ("Read as data, though hidden in log.csv: sheet row 3.",)


def test_a_percent_format_is_read_from_repeated_cells_of_ods(saved):
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    sheet.addElement(row := table.TableRow())
    for name in "abc":
        row.addElement(cell := table.TableCell(valuetype="string"))
        cell.addElement(text.P(text=name))
    sheet.addElement(row := table.TableRow(numberrowsrepeated=2))
    row.addElement(table.TableCell(valuetype="float", value=0.5, numbercolumnsrepeated=2))
    row.addElement(table.TableCell(valuetype="percentage", value=0.85))
    document.spreadsheet.addElement(sheet)
    document.write(stream := io.BytesIO())
    read = saved(stream.getvalue())
    assert [each.values().tolist() for each in read.columns] == [[0.5, 0.5], [0.5, 0.5], [85, 85]]
    assert [each.unit for each in read.columns] == ["", "", "%"]


def test_a_column_in_percent_is_noted_in_xls(saved):
    (note,) = saved(xls([["Yield (%)"], [0.85], [0.87]])).notes
    assert "counts as 0.85 %" in note
