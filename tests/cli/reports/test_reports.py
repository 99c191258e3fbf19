"""The reports, in a real browser where there is one."""

import os
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from playwright.sync_api import sync_playwright
from spreadsheets import files

from lotsmith.cli.reports.rule_tree import tree_of
from lotsmith.heuristics.rules.expression import parse

MARKUP = "<script>document.title='run'</script><img src=x.png>"


@pytest.fixture
def page():
    """A page that fails the test on any error, and on any request beyond its own file."""
    names = [os.environ.get("LOTSMITH_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    if not program:
        pytest.skip("no Chromium on the PATH, and LOTSMITH_BROWSER names none")
    complaints, requests = [], []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        page = browser.new_page()
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        yield page
        assert not complaints
        assert [url for url in requests if not url.startswith("data:")] == [page.url]
        browser.close()


def test_the_report_of_500_items_shows_the_plan_and_finds_an_item(command, page, tmp_path):
    rows = [f"Part {n},{100 + n},1,10,20,{n}" for n in range(1, 500)] + [f"{MARKUP},900,1,10,20,5"]
    plant = files(tmp_path, plant="|".join(["item,setup_cost,holding_cost,W1,W2,W3 (<b>)", *rows]))
    lots = [f"Part {n},30,0,{n}" for n in range(1, 500)] + [f"{MARKUP},25,0,10"]
    plan = files(tmp_path, plan="|".join(["item,W1,W2,W3 (<b>)", *lots]))
    report = tmp_path / "plan.html"
    assert command("check", plant, plan, "--capacity", 200_000, "--out", report)[0] == 1
    page.goto(report.as_uri())

    def shown(table):
        rows = page.locator(f"#{table}-table tbody tr:not([hidden])")
        return rows.evaluate_all("rows => rows.map(r => [...r.cells].map(c => c.textContent))")

    cost = sum(2 * (100 + n) + 20 for n in range(1, 500)) + 2 * 900 + 15
    assert page.title() == "Plan for plant · lotsmith"
    assert page.inner_text("#cost") == f"{cost:,}"
    assert "runs short by 5 in period W2" in page.get_by_role("alert").inner_text()
    first, _, last = (bar.bounding_box()["height"] for bar in page.locator(".bars .c2").all())
    assert first / last == pytest.approx((499 * 30 + 25) / (sum(range(500)) + 10), rel=0.02)
    assert len(shown("lots")) == 500
    page.locator("#items-table").scroll_into_view_if_needed()
    page.locator("#items-table button").last.click()
    assert [row[0] for row in shown("items")[:2]] == [MARKUP, "Part 499"]
    page.fill("#filter", "SCRIPT")
    assert shown("lots") == [[MARKUP, "25", "", "10"]]
    assert shown("stock") == [[MARKUP, "15", "-5", ""]]


def test_the_report_shows_carry_overs_backlog_and_overtime(command, page, tmp_path):
    plant = files(
        tmp_path,
        plant="item,setup cost,holding cost,setup time,setup time cv,backlog cost,W1,W2"
        "|A,100,1,5,1,3,10,10|capacity,,,,,,4,20|overtime cost,2,,,,,,|carry over,yes,,,,,,",
    )
    plan = files(tmp_path, plan="item,W1,W2|A,,20|(carried in),,A")
    assert command("check", plant, plan, "--out", tmp_path / "plan.html")[0] == 0
    page.goto((tmp_path / "plan.html").as_uri())
    # An exponential setup of mean 5 overruns 4 by 5 exp(-4/5).
    assert page.text_content("#overtime") == "1 planned, 2.25 expected"
    assert page.inner_text("#cost") == "134.5"
    assert page.text_content("#backlog").startswith("10 units late")
    assert page.locator("#lots-table td").all_text_contents() == ["[s]", "[c] 20"]
    assert page.locator("#stock-table .late").all_text_contents() == ["-10"]


formulas = st.recursive(
    st.sampled_from(["load", "saving", "2", "-0.5"]),
    lambda inner: st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner),
)


@given(formula=formulas)
def test_the_tree_of_a_formula_has_its_value(formula):
    values = {"load": 1.7, "saving": -0.31}

    def value(node):
        parts = list(map(value, node.children))
        if node.label == "sum":
            own = sum(parts)
        elif parts:
            own = parts[0] * parts[1] if node.label == "product" else parts[0] / parts[1]
        else:
            own = values.get(node.label) or float(node.label)
        return (-1 if node.sign == "-" else 1) * float(node.weight or 1) * own

    try:
        expected = eval(formula, {}, values)
    except ZeroDivisionError:
        return
    assert value(tree_of(parse(formula))) == pytest.approx(expected)
