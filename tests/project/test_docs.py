import json
import re
import runpy
import tomllib

import pytest
import yaml
from manual_reader import ROOT, blocks

from lotsmith.datasets import Instance
from lotsmith.datasets.designs.generator import DESIGNS
from lotsmith.evolve import Settings
from lotsmith.evolve.rules.data import gather
from lotsmith.fitness import check
from lotsmith.fitness.best_known.cache import PROOFS
from lotsmith.heuristics import METHODS, Rule, builtin_rule, solve
from lotsmith.heuristics.rules.builtin import SHIPPED_FOLDER, builtin_names


def text_of(*pages):
    return "".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8") for page in pages)


@pytest.mark.parametrize("page", ["features", "support", "formats", "policy-rules"])
def test_a_generated_page_is_current(page):
    completed, text = runpy.run_path(ROOT / "docs" / "generate.py")["completed"], text_of(page)
    assert "docs/generate.py" in text
    assert completed(f"{page}.md", text) == text, "run python docs/generate.py"


@pytest.mark.parametrize("page", ["README.md", "docs/benchmarks.md", "docs/policies.md"])
def test_a_pages_figures_are_what_the_benchmarks_printed(page, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    figures, text = (
        runpy.run_path(ROOT / "benchmarks" / "figures.py"),
        (ROOT / page).read_text("utf-8"),
    )
    assert "<!-- figures:" in text
    assert figures["filled"](text) == text, "run python benchmarks/figures.py --render"


def test_the_citation_names_this_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == project["version"]


def test_every_name_that_a_user_can_choose_is_documented():
    written = (page.stem for page in (ROOT / "docs").glob("*.md"))
    text = text_of(*(page for page in written if page not in ("support", "features")))
    assert [
        n for n in (*METHODS, *DESIGNS, *PROOFS, *builtin_names()) if f"`{n}`" not in text
    ] == []


def test_links_between_pages_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_json_examples_plan():
    text = text_of("formats", "stochastic", "shop-floor", "rules", "methods")
    examples = [json.loads(code) for _, code in blocks("json", text)]
    for instance in (Instance(**fields) for fields in examples if "items" in fields):
        for rule in (Rule(**fields) for fields in examples if "items" not in fields):
            assert check(instance, solve(instance, rule=rule)).feasible
    assert len(examples) >= 4


@pytest.mark.parametrize(
    ("page", "file"), [("rules", "rule"), ("teams", "team"), ("shop-floor", "workshop")]
)
def test_a_page_prints_its_example_file(page, file):
    stored = json.loads((ROOT / "examples" / f"{file}.json").read_text(encoding="utf-8"))
    assert stored in [json.loads(code) for _, code in blocks("json", text_of(page))]


def test_the_manual_prints_the_small_rule():
    rule, printed = builtin_rule("small"), " ".join(text_of("rules").split())
    assert all(formula in printed for formula in (rule.rank, rule.extend, rule.repair))


@pytest.mark.parametrize(
    ("page", "teams"), [("teams", ["standard", "setup-times"]), ("time-only", ["time-only"])]
)
def test_the_manual_prints_the_shipped_teams(page, teams):
    usual = {"rank": "net_saving / load", "repair": "saving / load", "offers": "wide"}
    blocks_printed = [code for _, code in blocks("text", text_of(page))]
    printed = [dict(re.findall(r"^(\w+) +(.*(?:\n .*)*)", code, re.M)) for code in blocks_printed]
    members = [Rule(**usual | {k: " ".join(v.split()) for k, v in p.items()}) for p in printed]
    assert members == [member for team in teams for member in builtin_rule(team).members]


@pytest.mark.parametrize("name", sorted(file.stem for file in SHIPPED_FOLDER.glob("*.json")))
def test_a_shipped_rule_has_its_settings_and_todays_suite(name):
    origin = dict(builtin_rule(name).origin)
    settings = Settings(
        **tomllib.loads((SHIPPED_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    )
    assert origin.pop("data") == gather([], settings, jobs=1, cache=None, progress=None).fingerprint
    assert Settings(**origin) == settings.resolved(has_instances=False)
