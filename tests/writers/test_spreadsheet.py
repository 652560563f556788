import csv

from hypothesis import given
from hypothesis import strategies as st

from rqga_pl.writers import write_csv
from rqga_pl.writers.spreadsheet import unescape_formula


def written(folder, row):
    write_csv(folder / "table.csv", ["heading"], [row])
    with (folder / "table.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))[1]


def test_formulas_become_text_and_numbers_stay_numbers(tmp_path):
    row = ["=1+1", "@a", " -x", "'tis", "é", -1, -0.5, None]
    assert written(tmp_path, row) == ["'=1+1", "'@a", "' -x", "'tis", "é", "-1", "-0.5", ""]


@given(st.lists(st.text("'=-+@ \t\r\n\",a", max_size=4), min_size=1))
def test_the_escape_is_undone_exactly(tmp_path_factory, row):
    assert list(map(unescape_formula, written(tmp_path_factory.getbasetemp(), row))) == row
