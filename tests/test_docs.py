import json
import re
import runpy
import tomllib
from pathlib import Path

import pytest

from lotsmith.datasets import Instance
from lotsmith.datasets.generator import DESIGNS
from lotsmith.evolve import Settings
from lotsmith.evolve.data import gather
from lotsmith.fitness import check
from lotsmith.fitness.reference import PROOFS
from lotsmith.heuristics import METHODS, Rule, builtin_rule, solve
from lotsmith.heuristics.rules.builtin import SHIPPED_FOLDER, builtin_names

ROOT = Path(__file__).parent.parent
README = (ROOT / "README.md").read_text(encoding="utf-8")


def text_of(*pages):
    return "".join((ROOT / "docs" / f"{page}.md").read_text(encoding="utf-8") for page in pages)


def blocks(language, text):
    return re.findall(rf"```{language}\n(.*?)```", text, re.S)


def test_the_page_of_features_is_current():
    assert runpy.run_path(ROOT / "docs" / "generate.py")["page"]() == text_of("features")


def test_every_name_that_a_user_can_choose_is_documented():
    text = text_of("methods", "stochastic", "rules", "evolution")
    assert [
        n for n in (*METHODS, *DESIGNS, *PROOFS, *builtin_names()) if f"`{n}`" not in text
    ] == []


def test_links_between_pages_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for target in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_json_examples_plan():
    examples = list(
        map(json.loads, blocks("json", text_of("formats", "stochastic", "rules", "methods")))
    )
    for instance in (Instance(**fields) for fields in examples if "items" in fields):
        for rule in (Rule(**fields) for fields in examples if "items" not in fields):
            assert check(instance, solve(instance, rule=rule)).feasible
    assert len(examples) == 4


def test_the_readmes_python_runs(capsys):
    exec(blocks("python", README)[0], {})
    assert "True" in capsys.readouterr().out


def test_the_readme_prints_the_small_rule():
    rule, printed = builtin_rule("small"), " ".join(README.split())
    assert all(formula in printed for formula in (rule.rank, rule.extend, rule.repair))


@pytest.mark.parametrize("name", ["standard", "setup-times", "stochastic", "small"])
def test_a_shipped_rule_has_its_settings_and_todays_suite(name):
    origin = dict(builtin_rule(name).origin)
    settings = Settings(
        **tomllib.loads((SHIPPED_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
    )
    assert origin.pop("data") == gather([], settings, jobs=1, cache=None, progress=None).fingerprint
    assert Settings(**origin) == settings.resolved(has_instances=False)
