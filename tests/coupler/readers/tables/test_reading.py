# ruff: noqa: RUF001
import gzip
import zipfile

import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

from mallotus.coupler import DataError
from mallotus.coupler._readers.tables import sheets
from mallotus.coupler.tables import Column, read_table

COLUMNS = (
    Column("year", "år, год", bounds=(1800, 2300)),
    Column("mass", "масса", "kg", (0, 1e6), example="kg"),
)
CLEAN = "year,mass_kg\n1981,1234.5\n1982,0.07\n"
VALUES = [(1981, 1234.5), (1982, 0.07)]


def read(folder, content, **options):
    path = folder / "t.csv"
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return [tuple(r.values.values()) for r in read_table(path, COLUMNS, **options).records]


def workbook(folder, **contents):
    book = openpyxl.Workbook()
    for name, rows in contents.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "t.csv")


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(CLEAN.replace(",", separator) for separator in ("\t", " ", "    ", "|", ";", " , ")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", ",,\n", "\n\n,\n")),
        gzip.compress(CLEAN.encode(), mtime=0),
        CLEAN.upper(),
        "År;Mass (kg)\n1981;1\xa0234,5\n1982;0,07\n".encode("cp1252"),
        "Год;Масса, кг\n1981;1 234,5\n1982;0,07\n".encode("cp1251"),
        "Год;Масса, тыс. г\n1981;1 234,5\n1982;0,07\n".encode("cp866"),
        "sep=;\nyear;mass_kg\n1981;1.234,5\n1982;0,07\n",
        "year\tmass [kg]\n1981\t1\u2009234.5\n1982\t7e-2\n",
        '"year","massKg"\n"1981.0","1,234.5"\n"1982.0",".07"\n',
        "Year Mass (g)\n1981 1234500\n1982 70\n",
        "year,mass (10³ g)\n1981,1234.5\n1982,0.07\n",
        "year,mass ('000 g)\n1981,1234.5\n1982,0.07\n",
        "year,mass\n,t\n1981,1.2345\n1982,0.00007\n",
        CLEAN.replace("kg\n", "kg\n-,kg\n"),
        "note,mass_kg,year\nall areas,1234.5,1981\n,0.07,1982\n",
        f"Mass by year, 1981-82\n\n# draft\n{CLEAN}Total,1234.57\n\nSource: us, 1983\n1) revised\n",
    ],
)
def test_every_form_gives_the_clean_values_to_the_bit(tmp_path, content):
    assert read(tmp_path, content) == VALUES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "There is no file"),
        ("", "is empty"),
        ("year,mass_kg\n", "row 1: there are no data"),
        ("year,size\n1981,1\n", r"row 1: there is no column 'mass \(kg\)'.*'size'"),
        ("year,mass\n1981,1\n", "row 1: the units of the column 'mass' are not clear"),
        ("year,mass (lb)\n1981,1\n", "'lb' is not a known unit"),
        ("year,mass (tons)\n1981,1\n", "'tons' is ambiguous"),
        ("year,mass_kg,mass_g\n1981,1,2\n", "'mass_kg' and 'mass_g' both hold the mass"),
        ('year,mass_kg\n1981,"1,234"\n', "row 2: '1,234' .* thousands mark or a decimal mark"),
        ("year;mass_kg\n1981;1.234\n", "row 2: '1.234' .* thousands mark or a decimal mark"),
        ("year\tmass_kg\n1981\t1,234\n1982\t2000.5\n", "row 2: .* thousands mark"),
        ("year;mass_kg\n1981;1,5\n1982;2,5\n1983;3.5\n", "row 4: .* decimal mark ','"),
        (CLEAN.replace("kg\n", "kg\n,g\n"), "row 2: "),
        (CLEAN + "1983,1,5\n", "row 4: there are 3 cells, but the header has 2"),
        (CLEAN + "\n1983,-1\n", "row 5: '-1' in the column 'mass_kg' is negative"),
        (CLEAN + "1983,NA\n", "row 4: 'NA' .* is a missing value"),
        (CLEAN + "1983,inf\n", "row 4: 'inf' .* is not a number"),
        (CLEAN + "1983,01.05.2020\n", "row 4: .* is a date"),
        (CLEAN + "1983/84,1\n", "row 4: '1983/84' .* is not a number"),
        (CLEAN + "1983.5,1\n", "row 4: .* is not a whole number"),
        (CLEAN + "1983,\x1b[31m1\n", r"'\\x1b\[31m1'"),
        (CLEAN + "now in grams\n1983,1\n", "row 4: .* in the middle of the table"),
        (CLEAN + '1983,"1\n1984,2\n', "row 4: a quotation mark is not closed"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"old Excel file \(.xls\)"),
        (b"%PDF-1.7", "is a PDF"),
        (b"PK\x03\x04broken", "damaged workbook"),
        (gzip.compress(CLEAN.encode(), mtime=0)[:-9], "damaged gzip"),
        (CLEAN.encode("utf-16")[:-1], "damaged or cut short"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(tmp_path, content, message):
    with pytest.raises(DataError, match=message) as caught:
        read(tmp_path, content)
    assert "t.csv" in str(caught.value)


def test_other_cells_settle_what_a_mark_means(tmp_path):
    assert read(tmp_path, "year;mass_kg\n1981;1,234\n1982;0,5\n")[0][1] == 1.234
    assert read(tmp_path, "year\tmass_kg\n1981\t1,234\n1982\t0.5\n")[0][1] == 1234


def test_a_workbook_gives_the_one_sheet_with_the_table(tmp_path):
    rows = [["A title"], [], [None, "Year", "Mass (kg)"], [None, 1981, 1234.5]]
    workbook(tmp_path, notes=[["Read me"]], data=[*rows, [None, "1982", "0,07"]])
    assert read(tmp_path, None) == VALUES


def test_of_several_sheets_the_user_chooses(tmp_path):
    workbook(tmp_path, old=[["year", "mass_kg"], [1981, 1]], new=[["year", "mass_kg"], *VALUES])
    with pytest.raises(DataError, match="several sheets: 'old', 'new'"):
        read(tmp_path, None)
    assert read(tmp_path, None, sheet="new") == VALUES


def test_files_past_the_limits_are_refused(tmp_path):
    with pytest.raises(DataError, match="more than 200,000 rows"):
        read(tmp_path, CLEAN + "1983,1\n" * sheets.MAX_ROWS)
    with pytest.raises(DataError, match="more than 500 columns"):
        read(tmp_path, "year,mass_kg" + ",x" * sheets.MAX_COLUMNS)
    with pytest.raises(DataError, match="more than 20,000,000 bytes"):
        read(tmp_path, gzip.compress(b"1" * (sheets.MAX_BYTES + 1), 1))
    with (tmp_path / "t.csv").open("wb") as file:
        file.truncate(sheets.MAX_BYTES + 1)
    with pytest.raises(DataError, match="more than 20,000,000 bytes"):
        read(tmp_path, None)
    with (
        zipfile.ZipFile(tmp_path / "t.csv", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(101):
            part.write(bytes(sheets.MAX_UNPACKED_BYTES // 100))
    with pytest.raises(DataError, match="100,000,000 bytes when unpacked"):
        read(tmp_path, None)


@pytest.mark.exhaustive
@settings(derandomize=True, deadline=None, max_examples=150)
@given(st.integers(0, len(CLEAN)), st.text(',;"\n \t.-+e0195#(%/²å\0', max_size=5))
def test_a_damaged_file_is_read_within_bounds_or_refused(tmp_path_factory, place, damage):
    try:
        values = read(tmp_path_factory.getbasetemp(), CLEAN[:place] + damage + CLEAN[place:])
    except DataError:
        return
    assert all(1800 <= year <= 2300 and 0 <= mass <= 1e6 for year, mass in values)
