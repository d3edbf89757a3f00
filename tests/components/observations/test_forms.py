"""The forms that the field's people hold give the values of a clean table."""

import re
import warnings

import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

from mallotus.components import read_catches, read_cod, read_survey, read_temperatures
from mallotus.coupler import DataError, MallotusWarning

pytestmark = pytest.mark.filterwarnings("error::mallotus.coupler.MallotusWarning")

COD = [[6e8, 4e8, 5e7], [5e8, 4.5e8, 1e8]]  # 2000 and 2001, at ages 3 to 5
MATRIX = "2000,600,400,50\n2001,500,450,100\n"
FLR = [(age + 3, year + 2000, COD[year][age] / 1e6) for year in (0, 1) for age in range(3)]
LOWESTOFT = "Stock numbers\n1 12\n2000 2001\n3 5\n"
COD_FORMS = {
    "write.csv": '"","3","4","5"\n"2000",600,400,50\n"2001",5e+02,450,100\n',
    "write.csv2": '"";"3";"4";"5"\n"2000";600;400;50,0\n"2001";500;450;100\n',
    "write.table": '"3" "4" "5"\n"2000" 600 400 50\n"2001" 500 450 100\n',
    "write.table unquoted": "X3\tX4\tX5\n" + MATRIX.replace(",", "\t"),
    "write.table of a frame": '"year" "a3" "a4" "a5"\n"7" 2000 600 400 50\n"9" 2001 500 450 100\n',
    "a corner": "Year/Age,3,4,5+\n" + MATRIX,
    "+gp": "Year,3,4,+gp\n" + MATRIX,
    "plusgroup": "Year,age3,age4,plusgroup,TOTAL\n2000,600,400,50,1050\n2001,500,450,100,1050\n",
    "and older": "Year,3 years,4 years,5 and older\n" + MATRIX,
    "two rows": "Year,Age,,\n,3,4,5\n" + MATRIX,
    "footnotes": "Year,3,4,5\n2000¹,600,400,50\n2001*,500**,450,100\n* preliminary\n",
    "years across": "Age,2000,2001\n3,600,500\n4,400,450\n+gp,50,100\nTotal,1050,1050\n",
    "years across from R": '"X2000" "X2001"\n"3" 600 500\n"4" 400 450\n"5" 50 100\n',
    "years across in blocks": "Age 1998 1999\n3 1 1\n4 1 1\n5 1 1\n\n"
    "Age 2000 2001\n3 600 500\n4 400 450\n5 50 100\n",
    "FLQuant": "age,year,unit,iter,data\n" + "".join(f"{a},{y},unique,1,{n}\n" for a, y, n in FLR),
    "FLStock": "slot,age,year,data\ncatch,all,2000,9\n"
    + "".join(f"catch.n,{a},{y},1\nstock.n,{a},{y},{n}\nstock.wt,{a},{y},2\n" for a, y, n in FLR),
    "long plus group": "year,age,n\n"
    + "".join(f"{y},{a if a < 5 else '+gp'},{n}\n" for a, y, n in FLR),
    "Lowestoft": LOWESTOFT + "1\n600 400 50\n500 450 100\n",
    "Lowestoft with commas": "N,,\n1,12,\n2000,2001,\n3,5,\n1,,\n600,400,50,\n500,450,100,\n",
    "Lowestoft wrapped": "\n1 2\n 2000 2001 # years\n 3 5\n 1\n600 400\n50\n500 450\n100\n\n",
}
XML = "<?xml version='1.0'?>\n<Assessment>\n{}\n{}</Assessment>"
SAG = "".join(
    f"<Fish_Data><Year>{y}</Year><Landings>{t}</Landings><Catches/></Fish_Data>\n"
    for y, t in ((2000, 410), (2001, 0.5), (2002, ""))
)
CATCH_FORMS = {
    "XML": XML.format("<CatchesLandingsUnits>Thousand tonnes</CatchesLandingsUnits>", SAG),
    "a column of units": "Year,Catches,Landings,CatchesLadingsUnits\n"
    "2000,410000,NA,t\n2001,NA,500,t\n2002,NA,NA,t\n",
    "by country": "Year;Catch (kt);;\n;Norway;Russia;Total\n2000;300;110;410\n2001;0,5;-;0,5\n",
    "by season": "Catch in thousand tonnes\nYear,Winter,,,Autumn,Total\n,Norway,Russia,Total,,\n"
    "2000,200,100,300,110,410\n2001,0,0,0,0.5,0.5\n",
    "years across": "Year,2000,2001\nTAC (kt),450,0\nCatch (kt),410,0.5\n",
    "Lowestoft": "Landings in tonnes\n1 1\n2000 2001\n1 5\n5\n410000\n500\n",
    "comments": "year,catch_kt,note,by\n2000,410,,\n2001 (prel.),0.5,research catch,IMR\n",
    "countries in one row": "Year,NO (kt),RU (kt),Total (kt)\n2000,400,10,410\n2001,,.5,.5\n",
    "beside a quota": "Year;TAC;Catch (k tonnes);\n;;Norway;Total\n2000;9;410;410\n2001;9;.5;.5\n",
    "marks": "year,catch_kt,note\n2000,410¹,\n2001 preliminary,0.5,not yet final\n",
    "a # after the values": "year catch_kt\n2000 410\n2001 0.5 # research only\n",
    "megagrams": "year,catch (Mg)\n2000,410000\n2001,500\n",
    "gigagrams": "year,catch_Gg\n2000,410\n2001,0.5\n",
    "megatonnes": "year,catch (Mtonnes)\n2000,0.41\n2001,0.0005\n",
    "capitals": "YEAR,CATCH (KT)\n2000,410\n2001,0.5\nTOTAL,410.5\n",
}
SURVEY = "year,age,length_cm,n_billions,weight_g\n"
SURVEY += "1995,1,8.75,70,2.5\n1995,1,12.25,5,8\n1995,2,12.25,30,8\n"
REPORT = """Length (cm);Age/Year class;;Sum (10^9);Biomass (10^3 t);Mean weight (g)
;1;2;;;
;1994;1993;;;
8.5 - 8.9;70;+;70;175;2.5
12.0 - 12.4;5;30;35;280;8
TSN (10^9);75;30;105;;
TSB (10^3 t);215;240;;455;
Mean length (cm);9.0;12.25;;;
"""
STOX = """Variable: Abundance
EstLayer: 1
_____________________________________________________________________
                 age
LenGrp                    1        2  Unknown    Number  Biomass Mean W
                                                  (1E3)  (1E3kg)    (g)
_____________________________________________________________________
8.5-9.0         |  70000000        -        -  70000000 175000.0   2.50
9.0-9.5         |         -        -        -         -        -      -
12.0-12.5       |   5000000 30000000        -  35000000 280000.0   8.00
_____________________________________________________________________
TSN(1000)       |  75000000 30000000        - 105000000        -      -
TSB(1000 kg)    |  215000.0 240000.0        -         - 455000.0      -
Mean length (cm)|      8.98    12.25        -         -        -      -
Mean weight (g) |      2.87     8.00        -         -        -   4.33
"""


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize("form", COD_FORMS)
def test_numbers_at_age(saved, form):
    cod = read_cod(saved(COD_FORMS[form]), holds="number", units="millions")
    assert cod.ages == [3, 4, 5]
    assert [cod.numbers(year).tolist() for year in (2000, 2001)] == COD


@pytest.mark.parametrize("form", CATCH_FORMS)
def test_catches(saved, form):
    assert read_catches(saved(CATCH_FORMS[form])).rows == ((2000, 410), (2001, 0.5))


THREE_AGES = (
    re.sub(r"(?m)^((?:[^;]*;){3})", r"\1;", REPORT)
    .replace(";2;;", ";2;3;")
    .replace("1993;;", "1993;1992;")
)


@pytest.mark.parametrize(
    "text",
    [REPORT, THREE_AGES.replace("Length (", "Length group ("), STOX],
    ids=["report", "wider", "StoX"],
)
def test_printed_surveys(saved, text):
    assert read_survey(saved(text), year=1995) == read_survey(saved(SURVEY))


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ("2\n0.3 0.2 -1\n", [(0.3, 0.2, None)] * 2),
        ("3\n0.2\n", [(0.2,) * 3] * 2),
        ("5\n0.3\n0.2\n", [(0.3,) * 3, (0.2,) * 3]),
    ],
)
def test_lowestoft_files_that_repeat_their_values(saved, values, expected):
    rows = read_cod(saved(LOWESTOFT + values, "nm.dat")).rows
    assert [tuple(row[-1] for row in rows if row[0] == y) for y in (2000, 2001)] == expected


def test_a_whole_stock_of_flr_brings_its_units(saved):
    slots = {
        "stock.n": "9,10^6",
        "stock.wt": "700,g",
        "mat": "0.5,",
        "harvest": "0.4,f",
        "m": "0.2,m",
    }
    text = "slot,age,year,data,units\nlandings,all,2000,5000,t\n"
    path = saved(text + "".join(f"{slot},3,2000,{rest}\n" for slot, rest in slots.items()))
    assert read_cod(path).rows == ((2000, 3, 9e6, 0.7, 0.5, 0.4, 0.2),)
    assert read_catches(path).landings(2000) == 5


def test_months_may_run_down(saved):
    kola = read_temperatures(saved("Month,2000,2001\nJan,4.1,4.2\nFeb,3.8,3.9\nMean,3.95,4.05\n"))
    assert kola.rows == ((2000, 1, 4.1), (2000, 2, 3.8), (2001, 1, 4.2), (2001, 2, 3.9))


@pytest.mark.parametrize("header", ["maturity", "maturity (%)"])
def test_a_per_cent_sign_counts_once(saved, tmp_path, header):
    book = openpyxl.Workbook()
    book.active.append(["year", "age", "n (millions)", "weight (kg)", header])
    book.active.append([2000, 3, 600, 1, 0.07])
    book.active["E2"].number_format = "0.0%"
    book.save(tmp_path / "cod.xlsx")
    text = saved(f"year,age,n (millions),weight (kg),{header}\n2000,3,600,1,7 %\n")
    assert read_cod(tmp_path / "cod.xlsx").maturity(2000) == read_cod(text).maturity(2000) == 0.07


@pytest.mark.parametrize(
    ("read", "text", "told"),
    [
        (read_catches, "year,catch_kt\n2000,4\n2001,5\nTotal,19\n", "row 4: .* 0.474 times that"),
        (read_catches, CATCH_FORMS["by country"].replace("110", "10"), "row 3: the total"),
        (read_catches, "year,catch_kt\n2000,4\n#2001,5\n", "row 3: '#2001 5' is left out"),
        (read_catches, "1999,3\nyear,catch_kt\n2000,4\n", "row 1: '1999 3' is left out"),
        (read_catches, "year,catch_kt,\n2000,4,\nnext year,5,a guess\n", "row 3: .* left out"),
        (read_catches, "year,catch_kt,landings_kt\n2000,4,3\n", "differ. The first is used"),
        (read_survey, SURVEY + "1996,1,8.75,NA,NA\n", "1996 .* a year without a survey"),
        (read_temperatures, "year,Jan,Feb\n2000,0.3,-0.2\n", "If they are anomalies"),
        (read_cod, "year,age,n_millions,mass_kg,mature (%)\n2000,3,9,1,0.5\n", "remove the %"),
    ],
)
def test_a_doubt_is_told(saved, read, text, told):
    with pytest.warns(MallotusWarning, match=told):
        read(saved(text))


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (";5;30;35;", ";5;20;35;", r"row 5: the total in the column 'Sum \(10\^9\)' is '35'"),
        ("TSN (10^9);75", "TSN (10^9);95", "row 6: the total in the column '1' is '95'"),
        ("280;8", "280;12", "the biomass sums to 455 kt in 1995, but .* make 595 kt"),
    ],
)
def test_a_report_is_checked_against_its_totals(saved, old, new, told):
    with pytest.warns(MallotusWarning) as caught:
        read_survey(saved(REPORT.replace(old, new)), year=1995)
    assert re.search(told, str(caught[0].message))


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_catches, "year,catch (mtonnes)\n2000,1\n", "'mtonnes' is ambiguous"),
        (read_catches, "year,catch_kt,units\n2000,1,tonnes\n", "gives both 'kt' and 't'"),
        (read_catches, "year,catch_kt\n2000,4\n2001,mean of two\n", "row 3: .* not a number"),
        (
            read_catches,
            "year,catch_kt,\n2000,4,\n2001 so far,5,by the institute\n",
            "row 3: '2001 so",
        ),
        (read_temperatures, "year,month,temp anomaly\n2000,1,3\n", "holds anomalies, and no"),
        (read_catches, "year,catch_kt\n2000,4%\n", "is in per cent"),
        (read_catches, "Year;Catch (kt);\n;Norway;Russia\n2000;3;1\n", "row 2: the text"),
        (read_catches, "Year,2000,2001\nCatch (kt),4,x\n", "column 3: 'x'"),
        (read_catches, XML.format("<A>", SAG), r"row \d: the XML is damaged"),
        (read_catches, '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><a/>', "an entity"),
        (read_cod, LOWESTOFT + "1\n600 400\n500 450\n", "call for 2 rows of 3 values, but 4"),
        (read_cod, LOWESTOFT + "1\n600 400\n500 450\n1 2\n", "6 follow in 3 rows"),
        (read_cod, "N (millions)\nAge 2000 2001\n3 600\n4 4 4\n", "row 3: there are 2 cells"),
        (read_cod, "N (millions)\nYear class,Age,\n,3,4\n2000,9,8\n", "no column 'year'"),
        (read_temperatures, "Avvik fra normalen\nyear,Jan,Feb\n2000,0.3,1\n", "called anomalies"),
    ],
)
def test_what_could_be_misread_is_refused(saved, read, text, message):
    with pytest.raises(DataError, match=message):
        read(saved(text))


def test_a_gap_is_an_error_only_where_it_is_needed(saved):
    catches = read_catches(saved("year,catch_kt\n2000,4\n2001,NA\n2002,5\n2003,6\n2005,7\n"))
    cod = read_cod(saved("year,3,4\n2000,9,8\n2001,NA,8\n2003,9,8\n"), units="millions")
    kola = read_temperatures(saved("year,month,t\n2000,11,4\n2001,1,3\n"))
    assert (catches.gaps, cod.gaps, kola.gaps) == ([2001, 2004], [2001, 2002], [2000])
    assert (catches.landings(2005), cod.numbers(2003)[0], kola.at(2001, 1)) == (7, 9e6, 3)
    with pytest.raises(DataError, match="no catch of 2004; it covers 2000, 2002-2003, 2005"):
        catches.landings(2004)
    with pytest.raises(DataError, match="no number for age 3 in 2001"):
        cod.numbers(2001)
    with pytest.raises(DataError, match="no temperature of 2000-12; it covers 2000-11, 2001-01"):
        kola.at(2000, 12)


def advice(read, path, pattern):
    with pytest.raises(DataError) as caught:
        read(path)
    return re.search(pattern, str(caught.value))[1]


@pytest.mark.parametrize("form", [f for f in COD_FORMS if not re.match("FL|long", f)])
def test_a_title_gives_the_units_as_the_message_says(saved, form):
    title = advice(read_cod, saved(COD_FORMS[form]), "put a title such as '(.*)' above")
    assert read_cod(saved(f"{title}\n{COD_FORMS[form]}")).numbers(2001).tolist() == COD[1]


@pytest.mark.parametrize("column", SURVEY.split("\n")[0].split(",")[2:])
@pytest.mark.parametrize("unknown", [True, False], ids=["name", "units"])
def test_a_header_is_understood_as_the_message_spells_it(saved, column, unknown):
    broken = SURVEY.replace(column, "x" if unknown else column.partition("_")[0])
    header = advice(read_survey, saved(broken), "(?:no column|as in) '([^']*)'")
    assert read_survey(saved(SURVEY.replace(column, header))) == read_survey(saved(SURVEY))


def test_a_number_is_understood_as_the_message_spells_it(saved):
    text = "year;catch_kt\n2000;1,234\n"
    both = advice(read_catches, saved(text), "Write (.*) for the other").split(" for the one or ")
    assert [read_catches(saved(text.replace("1,234", n))).landings(2000) for n in both] == [
        1234,
        1.234,
    ]


def test_cells_in_other_units_than_their_total_are_read_as_the_message_says(saved):
    text = "year,length_cm,1,2,sum (millions),weight_g\n"
    text += "1995,8.75,70,0,70000,2.5\n1995,12.25,5,30,35000,8\n"
    header = advice(read_survey, saved(text), "as in '(.*)'")
    mended = text.replace(",1,2,", f",{header},{header.replace('1', '2', 1)},")
    assert read_survey(saved(mended)) == read_survey(saved(SURVEY))


SAMPLES = [
    *((read_cod, {"units": "millions"}, text) for text in COD_FORMS.values()),
    *((read_catches, {}, text) for text in CATCH_FORMS.values()),
    *((read_survey, {"year": 1995}, text) for text in (SURVEY, REPORT, STOX)),
    (read_temperatures, {}, "Year,I,II,Mean\n2000,4.1,3.8,4\n"),
]
_BITS = [*',;"\n \t|.-+e0195#(%/²*<>&å\0', "NA", "Total", "1e999", "2000", "year", "data", "+gp"]
_DAMAGE = st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(["", *_BITS]))


@pytest.mark.exhaustive
@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.sampled_from(SAMPLES), st.lists(_DAMAGE, min_size=1, max_size=3))
def test_a_damaged_table_is_read_or_refused_in_our_own_words(tmp_path_factory, sample, damage):
    read, options, text = sample
    for share, cut, put in damage:
        text = text[: (at := int(share * len(text)))] + put + text[at + cut :]
    (path := tmp_path_factory.getbasetemp() / "damaged.csv").write_text(text, encoding="utf-8")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", MallotusWarning)
        try:
            rows = read(path, **options).rows
        except DataError as error:
            assert "damaged.csv" in str(error)  # noqa: PT017
            return
    assert rows
    assert all(1800 <= row[0] <= 2300 for row in rows)
