"""The table of fields, and what derives from it."""

import numpy as np
import pytest
from plants import loaded

from lotsmith.datasets import InputError, Instance, read, write
from lotsmith.datasets.model.fields import FIELDS
from lotsmith.heuristics import METHODS, builtin_rule, solve

ITEM = {"name": "A", "demand": [3, 4], "setup_cost": 9, "holding_cost": 1, "setup_time": 1}
#: What a field needs beside it, in the instance and in the item.
NEEDS = {
    "overtime_limit": ({"overtime_cost": 2}, {}),
    "setup_time_cv": ({"overtime_cost": 2}, {}),
    "demand_sd": ({}, {"service_level": 0.9}),
    "yield": ({}, {"service_level": 0.9}),
    "interruption_chance": ({}, {"service_level": 0.9}),
    "max_wait": ({}, {"service_level": 0.9}),
    "service": ({}, {"service_level": 0.9}),
}


def plant(key, value=None):
    instance, item = NEEDS.get(key, ({}, {}))
    fields = {"instance": {"name": "plant", "capacity": 30} | instance, "item": ITEM | item}
    if value is not None:
        fields[FIELDS[key].owner][key] = value
    return Instance(**fields["instance"], items=[fields["item"]])


def values_of(key):
    spec = FIELDS[key]
    others = [choice for choice in spec.choices if choice != spec.default]
    by_kind = {"switch": [True], "choice": others, "per period": [[7, 8], [7, 6]]}
    return by_kind.get(spec.kind, [0.25, 0.5] if spec.unit == "share" else [2, 3])


@pytest.mark.parametrize("key", FIELDS)
def test_every_field_changes_the_fingerprint(key):
    plants = [plant(key), *(plant(key, value) for value in values_of(key))]
    assert len({each.fingerprint for each in plants}) == len(plants) > 1


@pytest.mark.parametrize("key", FIELDS)
def test_every_field_survives_a_workbook(key, tmp_path):
    instance = plant(key, values_of(key)[0])
    write(instance, tmp_path / "plant.xlsx")
    assert read(tmp_path / "plant.xlsx").fingerprint == instance.fingerprint


def test_an_export_reads_every_field_as_lotsmith_does():
    module = loaded(builtin_rule("dixon-silver"))
    for key in FIELDS:
        instance = plant(key, values_of(key)[0])
        np.testing.assert_equal(module.arrays_of(instance.to_dict()), instance.arrays)


@pytest.mark.parametrize("method", METHODS)
def test_a_field_that_a_method_has_not_declared_is_refused(method):
    instance = plant("capacity")
    unknown = instance.arrays._replace(extension_fields=frozenset({"colour"}))
    vars(instance)["arrays"] = unknown
    with pytest.raises(InputError, match="cannot honour colour"):
        solve(instance, method=method)
