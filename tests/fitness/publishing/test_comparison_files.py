import csv
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser

import openpyxl
import pytest
from comparisons import compared
from hypothesis import given
from hypothesis import strategies as st

from lotsmith.datasets import InputError
from lotsmith.fitness import Comparison
from lotsmith.fitness.publishing.typesetting import latex_table

PLAIN = compared({"abc": [110, 120, 130], "my_rule": [101, 104, None]})
NAMES = ["=1+1", r"runs\a_1 & 50% {b} #$^~", "[1cm] <b>x</b>", '*a--b "c" `d`', "two\nlines ^^M é"]
ODD = compared({name: [101 + k, 103, 105, 107, 109] for k, name in enumerate(NAMES)}, NAMES)


def written(comparison, file):
    comparison.write(file)
    return file.read_text(encoding="utf-8-sig")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.rows, self.is_in_cell = set(), [], False
        self.feed(text)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)
        self.rows += [[]] if tag == "tr" else []
        self.is_in_cell = tag in ("td", "th")

    def handle_endtag(self, _):
        self.is_in_cell = False

    def handle_data(self, data):
        if self.is_in_cell:
            self.rows[-1].append(data)


@pytest.mark.parametrize(("suffix", "separator"), [("csv", ","), ("tsv", "\t")])
def test_a_text_table_has_every_digit_of_every_result(tmp_path, suffix, separator):
    lines = written(PLAIN, tmp_path / f"a.{suffix}").splitlines()
    rows = list(csv.DictReader(lines, delimiter=separator))
    assert [row["method"] for row in rows] == ["abc"] * 3 + ["my_rule"] * 3
    assert [row["cost"] for row in rows] == ["110", "120", "130", "101", "104", ""]
    assert float(rows[4]["gap"]) == 104 / 100 - 1


def test_json_opens_as_the_comparison_with_its_tests(tmp_path):
    fields = json.loads(written(PLAIN, tmp_path / "a.json"))
    assert Comparison(**fields) == PLAIN.tested_against("abc")


def test_latex_and_html_show_the_same_summary(tmp_path):
    # The differences are -9 and -16, and Student's quantile for one degree of freedom is 12.706.
    cells = ["my_rule", "2/3", "2.50", "-", "-", "0", "-", "−12.50 ± 44.47", "0.500", "0.500"]
    page = Page(written(PLAIN, tmp_path / "a.html"))
    assert page.rows[2] == cells and page.rows[-1] == ["plant 2", "30.00", "-"]
    line = r"my\_rule & 2/3 & 2.50 & - & - & 0 & - & $-$12.50 $\pm$ 44.47 & 0.500 & 0.500 \\"
    assert line in written(PLAIN, tmp_path / "a.tex").splitlines()


def test_names_stay_text_in_a_page_and_in_spreadsheets(tmp_path):
    page = Page(written(ODD, tmp_path / "a.html"))
    assert [row[0] for row in page.rows[1:5]] == NAMES[:4] and "b" not in page.tags
    assert written(ODD, tmp_path / "a.csv").splitlines()[1].startswith("'=1+1,1,'=1+1,")
    ODD.write(tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [(c.value, c.data_type) for c in book["summary"]["A"][1:]] == [(n, "s") for n in NAMES]
    assert book["results"].max_row == 1 + 25


@given(st.text(st.sampled_from("\\{}%&$#^_~[*\n\r a") | st.characters()))
def test_a_name_never_changes_the_structure_of_a_latex_table(name):
    lines = latex_table([["a", "b"], [name, "1"]], [name]).splitlines()
    assert len(lines) == 8 and lines[0].startswith("%") and "^^" not in lines[0]
    escapes = r"\\[&%$#_{}]|\\text[a-z]+\{(\\char34)?\}|\{[\[*]?\}|\$(-|\\pm)\$"
    assert re.fullmatch(r"[^\\{}%&$#^_~\[*]* & 1 \\\\", re.sub(escapes, "", lines[5]))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")
def test_latex_sets_the_table_without_any_package(tmp_path):
    ODD.write(tmp_path / "table.tex")
    paper = r"\documentclass{article}\begin{document}\input{table}\end{document}"
    (tmp_path / "paper.tex").write_text(paper)
    command = ["pdflatex", "-halt-on-error", "-no-shell-escape", "-interaction=batchmode", "paper"]
    ran = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert ran.returncode == 0, (tmp_path / "paper.log").read_text(errors="replace")


def test_an_unknown_suffix_writes_nothing(tmp_path):
    with pytest.raises(InputError, match=r"a\.pdf: a comparison is written as"):
        PLAIN.write(tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())
