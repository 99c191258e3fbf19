"""Scenarios and sites, in planners' own words."""

import pytest
from table_variants import (
    DEMAND,
    assert_as_meant,
    lines,
    means,
    refused,
)

from lotsmith.datasets import TableOptions

VARIANTS = {
    "scenario, a version": refused(
        "Version", demand=lines("Version,Item,Week,Qty", "1,{i},{w},{q}", "2,Nut,W1,30")
    ),
    "scenario, an unknown header": refused(
        "Outlook", demand=lines("Outlook,Item,Week,Qty", "Sunny,{i},{w},{q}|Rainy,{i},{w},{twice}")
    ),
    "scenario, two sites": refused(
        "Werk", demand=lines("Werk,Item,Week,Qty", "1000,{i},{w},{q}", "2000,Bolt,W2,30")
    ),
    "scenario, side by side": refused(
        "Forecast", demand=lines("Item,Week,Forecast,Forecast (high)", "{i},{w},{q},{twice}")
    ),
    "scenario, a second sheet": refused(
        "Demand high", Demand_high="Item,W1,W2,W3|Nut,1,2,3|Bolt,4,5,6"
    ),
    "scenario, picked": means(
        options=TableOptions(where={"case": "base"}),
        demand="Case,Item,W1,W2,W3|Base,Nut,24,36,48|,Bolt,20,0,60|High,Nut,1,1,1|,Bolt,2,2,2",
    ),
    "scenario, a snapshot": refused(
        "Forecast made",
        demand=lines(
            "Forecast made,Item,Week,Qty", "2027-01-04,{i},{w},{q}|2027-02-01,{i},{w},{twice}"
        ),
    ),
    "scenario, a plan number": refused(
        "Plan", demand=lines("Plan,Item,Week,Qty", "1,{i},{w},{q}|2,{i},{w},{twice}")
    ),
    "scenario, locations": refused(
        "Location", demand=lines("Location,Item,Week,Qty", "Leeds,{i},{w},{q}|York,{i},{w},{twice}")
    ),
    "scenario, two blocks": refused(
        "demand", demand=f"Base case|{DEMAND}||High case|Item,W1,W2,W3|Nut,1,2,3|Bolt,4,5,6"
    ),
    "scenario, of the capacity": refused(
        "Scenario", capacity="Scenario,Week,Capacity|A,W1,5|A,W2,5|A,W3,5|B,W1,9|B,W2,9|B,W3,9"
    ),
    "scenario, years": means(
        {"demand": [[24, 36, 48], [20, 0, 60]]},
        Sales_last_year="Item,W1,W2,W3|Nut,1,2,3|Bolt,4,5,6",
    ),
    "scenario, cycles": refused(
        "Forecast cycle",
        demand=lines("Forecast cycle,Item,Week,Qty", "Jan,{i},{w},{q}|Feb,{i},{w},{twice}"),
    ),
    "scenario, sources": refused(
        "Source",
        demand=lines(
            "Source,Item,Week,Qty",
            "Statistical,{i},{w},{q}",
            "Sales team,Nut,W1,30",
            "Sales team,Nut,W2,30",
        ),
    ),
    "scenario, a category": refused(
        "Forecast type",
        demand=lines("Forecast type,Item,Week,Qty", "Baseline,{i},{w},{q}|Stretch,{i},{w},{twice}"),
    ),
    "scenario, named ones": refused(
        "Scenario name",
        demand=lines("Scenario name,Item,Week,Qty", "A,{i},{w},{q}|B,{i},{w},{twice}"),
    ),
    "scenario, one only": means(
        demand=lines("Scenario,Plant,Item,Week,Qty", "Base,Leeds,{i},{w},{q}")
    ),
    "scenario, channels add up": means(
        {"demand": [[48, 72, 96], [40, 0, 120]]},
        demand=lines("Sales channel,Item,Week,Qty", "Web,{i},{w},{q}|Retail,{i},{w},{q}"),
    ),
    "scenario, a total among the channels": refused(
        "Region",
        demand=lines(
            "Region,Item,Week,Qty", "North,{i},{w},{q}|South,{i},{w},{q}|All,{i},{w},{twice}"
        ),
    ),
    "scenario, a factory": refused(
        "Factory", demand=lines("Factory,Item,Week,Qty", "A,{i},{w},{q}|B,{i},{w},{twice}")
    ),
    "scenario, each value has the whole plan": refused(
        "Snapshot",
        demand=lines("Snapshot,Item,Week,Qty", "2027-01-04,{i},{w},{q}|2027-02-01,{i},{w},{twice}"),
    ),
    "customers add up": means(
        {"demand": [[48, 72, 96], [40, 0, 120]]},
        demand=lines("Customer,Item,Week,Qty", "Aldo,{i},{w},{q}|Bert,{i},{w},{q}"),
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
