"""Plans that may be supply, and everyday English that stands close to a known header."""

import pytest
from table_variants import (
    DATED,
    OWED,
    STOCK,
    WIDE,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

LOTS = "W1,W2,W3|Nut,0,10,0|Bolt,0,0,5"
RECEIPTS = "Item,Week,Quantity|Nut,W2,10|Bolt,W3,5"


def rivals(header, one, other):
    rows = one + ",{i},{w},{q}|" + other + ",{i},{w},{twice}"
    return refused(header, demand=lines(f"{header},Item,Week,Demand", rows))


def dated(headers):
    return means(capacity=DATED, demand=lines(f"{headers},Item,Qty", "2027-02-01,{d},{i},{q}"))


VARIANTS = {
    "planned production, as lines": refused("supply", Planned_production=RECEIPTS),
    "planned production, wide": refused("supply", Planned_production=f"item,{LOTS}"),
    "planned production, a column": refused("supply", items=items_with("Planned production", 9, 4)),
    "a schedule": refused("supply", Production_schedule=f"Item,{LOTS}"),
    "a plan of somebody else": refused("supply", Plan=RECEIPTS),
    "a saved plan without a mark": means(plan_2=f"item,{LOTS}"),
    "an old plan": means(Plan_last_year=f"Item,{LOTS}"),
    "a plan that is the demand": means(demand=None, Plan=lines("Item,Week,Demand", "{i},{w},{q}")),
    "orders for stock": refused("supply", Stock_orders=RECEIPTS),
    "a store room": means(STOCK, store_room="Item,Units in store|Nut,10|Bolt,5"),
    "an optional column of stock": means(STOCK, items=items_with("Stock (optional)", 10, 5)),
    **{
        header: refused(header, items=items_with(header, 10, 5))
        for header in ("Optional stock", "Stock from", "Stock to", "Rolled from last week")
    },
    **{
        header: means(items=items_with(header, 300, 400))
        for header in ("Highest stock", "Inventory (not to exceed)")
    },
    **{
        header: means(OWED, plant=WIDE.format(header, 7, 0))
        for header in ("Short from last week", "Unmet demand from last week")
    },
    "short last week": refused("Shortfall", plant=WIDE.format("Shortfall last week", 7, 0)),
    **{
        header: means(demand=lines(f"Item,Week,Sales (EUR),{header}", "{i},{w},{twice}.5,{q}"))
        for header in ("Units demanded", "Estimated units", "Pieces needed", "Qty to supply")
    },
    "forecast for": means(demand=lines("Item,Forecast for,Forecast units", "{i},{w},{q}")),
    "kinds of forecast": rivals("Forecast type", "Statistical", "Consensus"),
    "a revised forecast": rivals("Type", "Original forecast", "Revised forecast"),
    "issues of a forecast": rivals("Issued", "October", "November"),
    "rounds of a forecast": rivals("Round", "First", "Second"),
    "must ship": dated("Created,Must ship by"),
    "picked up": dated("Logged,Pick-up date"),
    "the latest delivery": dated("Order date,Latest delivery"),
    "wanted": dated("Date of order,Customer wants it by"),
    "bottles and crates": means(
        items=items_with("Bottles per crate", 12, 10),
        demand="Item,Week,Qty,Sold in|Nut,W1,2,crate|Nut,W2,36,bottle|Nut,W3,48,bottle"
        "|Bolt,W1,20,bottle|Bolt,W3,6,crate",
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
