from pathlib import Path

from kits.hindcasts import write_tables


def test_it_tells_of_each_file_and_of_what_is_missing(scratch, mallotus):
    data = write_tables(Path("data"), years=[1990, 1992], drivers_end=1993)
    assert (
        "hindcast: has its five tables, which overlap in 1990-1992." in mallotus("data", "data").out
    )
    (data / "herring_at_age.csv").rename(data / "sild.csv")
    (data / "cod_at_age.csv").write_text("year,age,number\n1990,3,5\n")
    (data / "capelin_catch.csv").write_text("year,catch (t)\n1990,500\nTotal,900\n")
    printed = " ".join(mallotus("data", "data").out.split())
    for part in (
        "capelin_survey.csv: the capelin survey Years: 1990-1992 Units: length (cm), number "
        "(billion), weight (g) Gaps: 1991",
        "Units: catch (t) Gaps: none Doubt: capelin_catch.csv, row 3: the total",
        "cod_at_age.csv: cod at age Refused: cod_at_age.csv, row 1: the units of the column",
        "Years: 1989-01 to 1993-12",
        "sild.csv: not read",
        "hindcast: lacks a readable cod_at_age.csv, herring_at_age.csv.",
        "advise: can start from the surveys of 1990, 1992. It lacks a readable cod_at_age.csv",
    ):
        assert part in printed


def test_a_missing_folder_is_named(scratch, refused):
    assert "Cannot read the folder nowhere" in refused("data", "nowhere")
