"""Arrears, returns and negative stock, in planners' own words."""

import pytest
from table_variants import (
    BACK,
    DATED,
    DEMAND,
    OWED,
    WIDE,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

VARIANTS = {
    "returns, above zero": means(
        BACK, demand=lines("Belegart,Artikel,KW,Menge", "Auftrag,{i},{w},{q}", "Retoure,Nut,W2,6")
    ),
    "returns, a column": means(
        BACK, demand=lines("Item,Week,Demand,Returned qty", "{i},{w},{q},0", "Nut,W2,0,6")
    ),
    "returns, a sheet": means(BACK, Customer_returns="Item,Week,Quantity|Nut,W2,6"),
    "returns, a trailing minus": means(
        BACK, demand=lines("Item,Week,Qty", "{i},{w},{q}", "Nut,W2,6-")
    ),
    "returns, beyond the demand": refused(
        "Qty", demand=lines("Item,Week,Qty", "{i},{w},{q}", "Bolt,W2,-6")
    ),
    "returns, a credit note": means(
        BACK, demand=lines("Doc type,Item,Week,Qty", "Order,{i},{w},{q}", "Credit note,Nut,W2,-6")
    ),
    "returns, in a wide table": means(BACK, Retouren="Item,W1,W2,W3|Nut,0,6,0|Bolt,0,0,0"),
    "returns, scrapped": means(
        demand=lines("Type,Item,Week,Qty", "Sale,{i},{w},{q}", "Return - scrap,Nut,W2,-6")
    ),
    "returns, unknown kinds": refused(
        "Movement", demand=lines("Movement,Item,Week,Qty", "Out,{i},{w},{q}", "In,Nut,W2,6")
    ),
    "returns, a rate": refused("Return rate", items=items_with("Return rate (%)", 3, 4)),
    "returns, French": means(
        BACK,
        demand=lines(
            "Nature,Article,Semaine,Quantité", "Vente,{i},{w},{q}", "Retour client,Nut,W2,6"
        ),
    ),
    "returns, by a flag": means(
        BACK, demand=lines("Item,Week,Qty,Return?", "{i},{w},{q},no", "Nut,W2,6,yes")
    ),
    "returns, in a wide cell": means(
        {"demand": [[0, 36, 48], [20, 0, 60]], "initial_inventory": [6, 0]},
        demand=DEMAND.replace("24", "-6"),
    ),
    "returns, beside a status": refused(
        "Returned", demand=lines("Item,Week,Qty,Status", "{i},{w},{q},Open", "Nut,W2,-6,Returned")
    ),
    "returns, an RMA": means(
        BACK, demand=lines("Order type,Item,Week,Qty", "Standard,{i},{w},{q}", "RMA,Nut,W2,-6")
    ),
    "returns, by the document number": refused(
        "RMA", demand=lines("Order,Item,Week,Qty", "SO-{n},{i},{w},{q}", "RMA-7,Nut,W2,6")
    ),
    "returns, an unknown type beside sales": refused(
        "Reversal", demand=lines("Type,Item,Week,Qty", "Sale,{i},{w},{q}", "Reversal,Nut,W2,6")
    ),
    "returns, debit and credit": refused(
        "D/C", demand=lines("D/C,Item,Week,Qty", "D,{i},{w},{q}", "C,Nut,W2,6")
    ),
    "returns, a credit memo": means(
        BACK, demand=lines("Type,Item,Week,Qty", "Invoice,{i},{w},{q}", "Credit memo,Nut,W2,6")
    ),
    "past due, German": means(OWED, plant=WIDE.format("Rückstand", 7, 0)),
    "past due, among the items": means(OWED, items=items_with("Backorders", 7, "")),
    "past due, a sheet": means(OWED, Overdue_orders="Order,Item,Qty|S1,Nut,3|S2,Nut,4"),
    "past due, a period": means(
        OWED, demand=lines("Item,Week,Qty", "{i},{w},{q}", "Nut,Overdue,7")
    ),
    "past due, a row": means(OWED, demand="Week,Nut,Bolt|Arrears,7,0|W1,24,20|W2,36,0|W3,48,60"),
    "past due, by its date": means(
        OWED,
        capacity=DATED,
        demand=lines("Item,Due date,Open qty", "{i},{d},{q}", "Nut,2027-02-15,7"),
    ),
    "past due, before the first week": means(OWED, plant=WIDE.format("< W1", 7, 0)),
    "past due, earlier": means(OWED, plant=WIDE.format("Earlier", 7, 0)),
    "past due, French": means(OWED, plant=WIDE.format("Commandes en retard", 7, 0)),
    "past due, brought forward": means(OWED, plant=WIDE.format("Backlog b/f", 7, 0)),
    "past due, open orders": refused("Open orders", plant=WIDE.format("Open orders", 7, 0)),
    "past due, in days": means(demand=lines("Item,Week,Qty,Days overdue", "{i},{w},{q},{n}")),
    "past due, unfilled": means(OWED, plant=WIDE.format("Unfilled orders", 7, 0)),
    "past due, carried over": refused("Carried over", plant=WIDE.format("Carried over", 7, 3)),
    "past due, Spanish": means(OWED, plant=WIDE.format("Pedidos atrasados", 7, 0)),
    "past due, owed": means(OWED, items=items_with("Owed to customers", 7, 0)),
    "past due, from last week": means(OWED, plant=WIDE.format("Late from last week", 7, 0)),
    "past due, among dates": means(
        OWED,
        capacity=DATED,
        demand="Part,PAST-DUE QTY,2027-03-01,2027-03-08,2027-03-15,Total|Nut,7,24,36,48,115"
        "|Bolt,,20,0,60,80",
    ),
    "past due, in thousands": means(
        {"demand": [[31e3, 36e3, 48e3], [20e3, 0, 60e3]]},
        demand="Demand in thousands|Item,Overdue,W1,W2,W3|Nut,7,24,36,48|Bolt,0,20,0,60",
    ),
    "past due, late orders": means(OWED, plant=WIDE.format("Late orders", 7, 0)),
    "past due, a backlog in units": means(OWED, plant=WIDE.format("Backlog (units)", 7, 0)),
    "past due, Italian": means(OWED, plant=WIDE.format("Arretrato", 7, 0)),
    "past due, open from before": means(OWED, plant=WIDE.format("Open from last month", 7, 0)),
    "past due, prior": refused("Prior", plant=WIDE.format("Prior", 7, 3)),
    "negative stock, in brackets": means(
        OWED | {"initial_inventory": [0, 5]}, items=items_with("Opening balance", "(7)", 5)
    ),
    "negative stock, a sheet": means(OWED, Lagerbestand="Artikel,Menge|Nut,-7|Bolt,0"),
    "negative stock, available": means(OWED, items=items_with("Free stock", -7, 0)),
    "negative stock, a true minus": means(OWED, stock="Item,Balance|Nut,−7|Bolt,0"),
    "beyond the last week": refused(
        "Later", demand="Item,W1,W2,W3,Later|Nut,24,36,48,9|Bolt,20,0,60,9"
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
