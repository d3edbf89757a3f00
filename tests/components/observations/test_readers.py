# ruff: noqa: RUF001
import json
import pickle
from pathlib import Path

import pytest

from mallotus.components import (
    read_catches,
    read_cod,
    read_herring,
    read_observations,
    read_survey,
    read_temperatures,
)
from mallotus.coupler import DataError, MallotusWarning
from mallotus.coupler._assembly.manifest import plain

DATA = Path(__file__).parents[4] / "shared" / "data"
SURVEY = """year,age,length_cm,number_billions,mean_weight_g
2000,1,9.25,120.3,3
2000,2,9.25,1.1,3
2000,2,13.25,40,9.5
2001,1,9.25,90,3.5
2001,2,13.25,0,NA
"""
CLASSES = """length.group 1 2+ sum(10e9) meanweight(g) meanlength(cm) year
9 120.3 1.1 121.4 3 9.25 2000
17 0 40 40 9.5 13.25 2000
9 90 0 90 3.5 0 2001
"""
COD = """year,age,number_millions,weight_kg
2000,3,600.123,0.3
2000,4,400,0.7
2001,3,500,0.25
2001,4,450,0.8
"""
NATAGE = "Year,3,4+\n2000,600123,400000\n2001,500000,450000\n"
WSTOCK = "Year,3,4+\n2000,0.3,0.7\n2001,0.25,0.8\n"
CATCHES = "year,catch_kt\n2000,410.7\n2001,0\n"
KOLA = "year,month,temperature_degC\n2000,11,4.6\n2000,12,3.3\n2001,1,-0.5\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


def test_look_ups(saved):
    survey, cod = read_survey(saved(SURVEY)), read_cod(saved(COD))
    assert survey.years == [2000, 2001]
    assert survey.numbers(2000)[2, 26] == 40e9
    assert survey.biomass(2000) == pytest.approx(121.4 * 3 + 40 * 9.5)
    assert (cod.ages, cod.numbers(2001).tolist()) == ([3, 4], [500e6, 450e6])
    assert cod.biomass(2001) == 125 + 360
    assert read_catches(saved(CATCHES)).landings(2000) == 410.7
    kola = read_temperatures(saved(KOLA))
    assert kola.at(2001, 1) == -0.5
    with pytest.raises(DataError, match="no temperature of 2001-02; it covers 2000-11 to 2001-01"):
        kola.monthly(2001)
    with pytest.raises(DataError, match="no assessment of 1999; it covers 2000-2001"):
        cod.weights(1999)
    with pytest.raises(DataError, match="no maturity for age 3 in 2000"):
        cod.maturity(2000)


@pytest.mark.parametrize(
    ("read", "clean", "other"),
    [
        (read_survey, SURVEY, CLASSES),
        (
            read_survey,
            SURVEY,
            "Antall (millioner)\nÅr;Lengde (mm);Alder 1;Alder 2+;Totalt;Vekt (kg)\n"
            "2001;92,5;90 000;-;90 000;0,0035\n2000;92,5;120 300;1 100;121 400;0,003\n"
            "2000;132,5;;40 000;40 000;0,0095\n2000;Sum;120 300;41 100;161 400;\n",
        ),
        (read_catches, CATCHES, "Год;Вылов, тыс. т\n2000;410,7\n2001;0\nИтого;410,7\n"),
        (read_catches, CATCHES, "Year\tLandings (tonnes)\n2000\t410700\n2001\t0\n"),
        (read_herring, COD, COD.replace("weight_kg", "Weight (1000 g)").replace(",4,", ",4+,")),
        (read_temperatures, KOLA, "År;Jan;Nov;Des;Snitt\n2000;-;4,6;3,3;4\n2001;−0,5;;;\n"),
        (read_temperatures, KOLA, "Год I XI XII\n2000 NA 4.6 3.3\n2001 -0.5 NA NA\n"),
        (
            read_temperatures,
            KOLA,
            "year,month,temp (K)\n2000,ноябрь,277.75\n2000,Dec,276.45\n2001,januar,272.65\n",
        ),
    ],
)
def test_other_forms_give_an_equal_value(saved, read, clean, other):
    first, second = read(saved(clean)), read(saved(other, "other.txt"))
    assert first == second == pickle.loads(pickle.dumps(first))
    assert hash(first) == hash(second)
    assert json.loads(json.dumps(plain(first), allow_nan=False)) == plain(second)


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_survey, SURVEY + "2000,1,9.25,1,3\n", "row 7: .* twice, here and in row 2"),
        (read_survey, SURVEY.replace("9.25", "92.5"), "row 2: '92.5' .* in mm"),
        (read_survey, SURVEY.replace("_cm", "_mm"), "row 4: the largest length"),
        (read_survey, SURVEY.replace("_g", "_kg"), "row 2: '3' .* makes 3000 g"),
        (read_survey, SURVEY.replace("9.5", "0.0095"), "row 4: no capelin of 13.25 cm weighs"),
        (read_survey, SURVEY.replace("120.3", "120300"), "row 2: .* outside the plausible"),
        (read_survey, SURVEY.replace("billions", "millions"), "row 2: the largest number"),
        (read_survey, SURVEY.replace("_billions", ""), "row 1: the units of the column 'number'"),
        (read_survey, SURVEY.replace("age,", "sex,"), "row 1: there is no column 'age'"),
        (read_survey, SURVEY.replace("9.5", "-"), "row 4: the weight is missing, as for 25%"),
        (read_survey, CLASSES.replace("17 0", "16 0"), "row 4: the length is missing"),
        (read_survey, CLASSES.replace("2+", "9"), "row 1: the column '9' is outside 0 to 6"),
        (read_catches, CATCHES.replace("410.7", "410700"), "row 2: .* outside the plausible"),
        (read_cod, COD.replace("weight_kg", "note"), r"no column 'weight \(kg\)'"),
        (read_cod, NATAGE, "row 1: the units of the column '3' are not clear"),
        (read_cod, "N (millions)\nyear,3,4,old\n2000,9,8,7\n", "column 4, headed 'old'"),
        (read_temperatures, KOLA.replace("4.6", "277.75"), "row 2: .* outside the plausible"),
    ],
)
def test_a_fault_is_named_with_its_file_and_row(saved, read, text, message):
    with pytest.raises(DataError, match=message) as caught:
        read(saved(text))
    assert "table.csv, row" in str(caught.value)


def test_a_few_unweighed_fish_count_in_numbers_only(saved):
    survey = read_survey(saved(SURVEY + "2001,5,20.75,0.01,\n"))
    assert (survey.numbers(2001)[5].sum(), survey.biomass(2001)) == (1e7, 315)


def test_wide_cod_tables(saved, tmp_path):
    clean = read_cod(saved(COD))
    numbers = read_cod(saved(NATAGE, "natage.csv"))
    assert numbers.numbers(2000).tolist() == clean.numbers(2000).tolist()
    assert read_cod(saved(NATAGE), units="thousands") == numbers
    assert read_cod(saved(WSTOCK), holds="weight", units="kg").weights(2001).tolist() == [0.25, 0.8]
    with pytest.raises(DataError, match=r"has no wstock\.csv"):
        read_cod(tmp_path)
    saved(WSTOCK, "wstock.csv")
    assert read_cod(tmp_path) == clean
    saved(WSTOCK.replace("3,4+", "4,5+"), "wstock.csv")
    with pytest.raises(DataError, match="the ages differ"):
        read_cod(tmp_path)


def test_a_folder_gives_the_tables_that_it_holds(saved, tmp_path):
    with pytest.raises(DataError, match="holds no table"):
        read_observations(tmp_path)
    catches = read_catches(saved(CATCHES, "Capelin catch.TXT"))
    found = read_observations(tmp_path)
    assert (found.catches, found.cod) == (catches, None)
    with pytest.raises(DataError, match=r"lacks cod_at_age\.csv\."):
        found.require("catches", "cod")
    saved(CATCHES, "landings.csv")
    with pytest.raises(DataError, match="holds both"):
        read_observations(tmp_path)


def test_no_file_of_a_folder_is_passed_over_without_a_word(saved, tmp_path):
    cod, catches = (
        read_cod(saved(COD, "Cod 2020 (1).csv")),
        read_catches(saved(CATCHES, "landings.csv")),
    )
    for name in ("catch.dat", "ice.ods", "landings_2019.csv", "README.md", "~$cod.xlsx"):
        saved("age year winter\n1 2000 0.1\n", name)
    told = r": catch.dat \(it is by age\), ice.ods, landings_2019.csv.* `mallotus data`"
    with pytest.warns(MallotusWarning, match=told):
        found = read_observations(tmp_path)
    assert (found.cod, found.catches) == (cod, catches)


def test_surveys_may_come_in_a_file_a_year_as_the_message_says(saved, tmp_path):
    head, *rows = (line.partition(",") for line in SURVEY.splitlines())
    texts = {y: "\n".join([head[2], *(r[2] for r in rows if r[0] == y)]) for y in ("2000", "2001")}
    path = saved(texts["2000"], "survey.txt")
    with pytest.raises(DataError, match=r"name the file as in survey_2000\.txt"):
        read_observations(tmp_path)
    path.rename(tmp_path / "survey_2000.txt")
    saved(texts["2001"], "survey_2001.txt")
    assert read_observations(tmp_path).survey == read_survey(saved(SURVEY))


def test_a_stock_may_have_a_folder_of_sams_files(saved, tmp_path):
    (tmp_path / "herring").mkdir()
    saved('N (millions)\n"","3","4"\n"2000",600.123,400\n"2001",500,450\n', "herring/ntable.csv")
    saved("Weights\n1 4\n2000 2001\n3 4\n1\n0.3 0.7\n0.25 0.8\n", "herring/sw.dat")
    assert read_observations(tmp_path).herring == read_herring(saved(COD))


def test_herring_in_millions_under_the_name_for_thousands_are_doubted(saved):
    text = "Year,2,3\n" + "".join(f"{year},350000,9000\n" for year in range(1990, 2000))
    with pytest.warns(MallotusWarning, match="at most 350 million herring"):
        read_herring(saved(text, "natage.csv"))


@pytest.mark.skipif(not DATA.exists(), reason="the real tables are not at hand")
@pytest.mark.filterwarnings("ignore:Not read in")
def test_the_published_tables_equal_the_tidy_ones():
    tidy, published = (read_observations(DATA / name) for name in ("stock", "as_published"))
    tidy.require("survey", "catches", "cod", "herring", "temperatures")
    assert tidy.survey.rows == tuple(row for row in published.survey.rows if row[0] >= 1973)
    assert tidy.cod.rows == tuple(row for row in published.cod.rows if row[0] >= 1972)
    assert [round(tidy.survey.biomass(year)) for year in (1975, 1987, 2005)] == [7816, 100, 324]
