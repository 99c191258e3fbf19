import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lotsmith.datasets import InputError, read, read_cyclic
from lotsmith.datasets.files import parse_json, read_toml
from lotsmith.heuristics import read_rule

DOCUMENT = json.dumps(
    {"name": 'a "b\\ é', "carry_over": True, "items": [{"demand": [1.5, -2e-9], "x": None}]},
    indent=1,
)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ('{"a": [1, 2,]}', "line 1, column 12", "trailing comma"),
        ('{"a": 1,\n\n}', "line 1, column 8", "trailing comma"),
        ('{"a": [{"b": ",]"},\n ]}', "line 1, column 19", "trailing comma"),
        ('{"a": 1\n "b": 2}', "line 2, column 2", "comma is missing"),
        ('{"a": "x"\n "b": 2}', "line 2, column 2", "comma is missing"),
        ('{"a": [1 2]}', "column 10", "comma is missing"),
        ('{"a": [{} {}]}', "column 11", "comma is missing"),
        ('{"a": [1,, 2]}', "column 10", "comma too many"),
        ('{"a" 1}', "column 6", "colon is missing"),
        ('{"a" = 1}', "column 6", "joined by a colon"),
        ('{"a": 1; "b": 2}', "column 8", "separated by commas"),
        ('{"a": , "b": 2}', "column 7", "value is missing"),
        ("{'a': 1}", "column 2", "double quotes"),
        ('```json\n{"a": 1}\n```', "column 1", "Markdown"),
        ("{a: 1}", "column 2", "name needs double quotes"),
        ('{"a": bottle}', "column 7", "text needs double quotes"),
        ("{\u201ca\u201d: 1}", "column 2", "curly quote"),
        ('{"a": 1 // one\n}', "column 9", "no comments"),
        ('# plant\n{"a": 1}', "column 1", "no comments"),
        ('{"a": True}', "column 7", "lower case"),
        ('{"a": None}', "column 7", "write null"),
        ('{"a": (1, 2)}', "column 7", "square brackets"),
        ('{"a": 1,5}', "column 9", "inside a number"),
        ('{"a": .5}', "column 7", "write a number"),
        ('{"a": 5.}', "column 8", "write a number"),
        ('{"a": 007}', "column 8", "write a number"),
        ('{"a": 95%}', "column 9", "write a number"),
        ('{"a":\u00a01}', "column 6", "U+00A0"),
        ('{"a": "C:\\plans"}', "line 1", "backslash"),
        ('{"a": "C:\\users\\me"}', "line 1", "backslash"),
        ('{"a": "x,\n"b": 1}', "line 1", "closing quote"),
        ('{"a": "x\ty"}', "column 9", "tab"),
        ('{"a": [1, 2}', "column 12", "does not close"),
        ('{"a": 1}\n{"a": 2}', "line 2", "more follows"),
        ('{"a": 1}}', "column 9", "more follows"),
        ('{"a": [1, 2]\n', "line 2", "closing bracket"),
        ('{"a": ' + "9" * 5000 + "}", "plant.json", "too many digits"),
    ],
    ids=lambda value: value[:24],
)
def test_a_slip_is_named_with_its_place(text, place, cause):
    with pytest.raises(InputError) as raised:
        parse_json(text, "plant.json")
    assert place in str(raised.value) and cause in str(raised.value)


@pytest.mark.parametrize("reader", [read, read_cyclic, read_rule])
def test_every_reader_explains_a_trailing_comma(tmp_path, reader):
    (tmp_path / "a.json").write_text('{\n  "name": "a",\n}')
    with pytest.raises(InputError, match=r"a\.json, line 2, column 14: .*trailing comma"):
        reader(tmp_path / "a.json")


def test_a_text_that_ends_anywhere_is_cut_off():
    for end in range(1, len(DOCUMENT)):
        with pytest.raises(InputError, match="cut off"):
            parse_json(DOCUMENT[:end], "plant.json")


@given(st.integers(0, len(DOCUMENT)), st.integers(0, 3), st.text('{}[],:"\\ \n1e.-t', max_size=3))
def test_any_edit_is_read_as_json_reads_it_or_is_an_input_error(place, removed, inserted):
    text = DOCUMENT[:place] + inserted + DOCUMENT[place + removed :]
    try:
        expected = json.loads(text)
    except ValueError:
        with pytest.raises(InputError, match=r"line \d+, column \d+: invalid JSON: "):
            parse_json(text, "plant.json")
    else:
        assert parse_json(text, "plant.json") == expected


def test_an_endless_number_in_toml_is_an_input_error(tmp_path):
    (tmp_path / "run.toml").write_text("seed = " + "9" * 5000)
    with pytest.raises(InputError, match="invalid TOML"):
        read_toml(tmp_path / "run.toml")
