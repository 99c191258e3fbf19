"""Finished lines and open quantities, in planners' own words."""

import pytest
from table_variants import (
    DATED,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

VARIANTS = {
    "status, under a header that describes": refused(
        "Delivered in full",
        demand=lines("Item,Week,Qty,Group", "{i},{w},{q},", "Nut,W2,7,Delivered in full"),
    ),
    "status, German": means(
        demand=lines(
            "Auftrag,Artikel,KW,Menge,Auftragsstatus",
            "A{n},{i},{w},{q},freigegeben",
            "A9,Nut,W2,70,storniert",
            "A8,Bolt,W1,5,ausgeliefert",
        )
    ),
    "status, Spanish": means(
        demand=lines(
            "Producto,Semana,Cantidad,Estado del pedido",
            "{i},{w},{q},Pendiente",
            "Nut,W2,70,Servido",
        )
    ),
    "status, only by its cells": means(
        demand=lines("Item,Week,Qty,Progress", "{i},{w},{q},In progress", "Nut,W2,70,Shipped")
    ),
    "status, a flag": means(
        demand=lines("Item,Week,Qty,Cancelled?", "{i},{w},{q},N", "Nut,W2,70,Y")
    ),
    "status, codes": refused(
        "Line status", demand=lines("Item,Week,Qty,Line status", "{i},{w},{q},20", "Nut,W2,70,90")
    ),
    "status, on hold": refused(
        "On hold", demand=lines("Item,Week,Qty,State", "{i},{w},{q},Open", "Nut,W2,70,On hold")
    ),
    "status, partly delivered": refused(
        "Status",
        demand=lines("Item,Week,Qty,Status", "{i},{w},{q},Open", "Nut,W2,70,Partially shipped"),
    ),
    "status, Italian": means(
        demand=lines(
            "Ordine,Articolo,Settimana,Quantità,Stato",
            "O{n},{i},{w},{q},Aperto",
            "O9,Nut,W2,70,Evaso",
            "O8,Nut,W2,70,Annullato",
        )
    ),
    "status, empty when open": means(
        demand=lines("Item,Week,Qty,Remark", "{i},{w},{q},", "Nut,W2,70,cancelled by customer")
    ),
    "status, a shipping day": means(
        capacity=DATED,
        demand=lines(
            "Item,Due date,Qty,Shipped on", "{i},{d},{q},", "Nut,2027-03-01,70,2027-02-26"
        ),
    ),
    "status, an open flag": means(
        demand=lines("Item,Week,Qty,Open?", "{i},{w},{q},yes", "Nut,W2,70,no")
    ),
    "status, a rejection": refused(
        "Reason for rejection",
        demand=lines(
            "Item,Week,Qty,Reason for rejection", "{i},{w},{q},", "Nut,W2,70,Too expensive"
        ),
    ),
    "status, letters": refused(
        "Stat", demand=lines("Item,Week,Qty,Stat", "{i},{w},{q},O", "Nut,W2,70,C")
    ),
    "status, not yet shipped": means(
        demand=lines("Item,Week,Qty,Fulfilment", "{i},{w},{q},Not shipped", "Nut,W2,70,Shipped")
    ),
    "status, partial with a balance": means(
        demand=lines(
            "Item,Week,Qty,Balance,Status",
            "{i},{w},{twice},{q},Part-delivered",
            "Nut,W2,70,0,Complete",
        )
    ),
    "status, of an item": means(items=items_with("Status", "Active", "Phase-out")),
    "status, in a wide table": means(
        demand="Item,Status,W1,W2,W3|Nut,Firm,24,36,48|Bolt,Open,20,0,60|Bolt,Cancelled,5,5,5"
    ),
    "status, of payment": means(
        demand=lines("Item,Week,Qty,Payment status", "{i},{w},{q},Paid", "Nut,W2,0,Completed")
    ),
    "status, Dutch": means(
        demand=lines("Artikel,Week,Aantal,Orderstatus", "{i},{w},{q},Open", "Nut,W2,70,Geleverd")
    ),
    "status, numbered": means(
        demand=lines("Item,Week,Qty,Status", "{i},{w},{q},20 - Released", "Nut,W2,70,90 - Invoiced")
    ),
    "status, Polish": refused(
        "Status", demand=lines("Item,Week,Qty,Status", "{i},{w},{q},Otwarte", "Nut,W2,70,Anulowane")
    ),
    "status, of the delivery": means(
        demand=lines(
            "Item,Week,Qty,Delivery status",
            "{i},{w},{q},Not delivered",
            "Nut,W2,70,Fully delivered",
        )
    ),
    "status, a true flag": means(
        demand=lines("Item,Week,Qty,Is closed", "{i},{w},{q},FALSE", "Nut,W2,70,TRUE")
    ),
    "status, a flag in ones": means(
        demand=lines("Item,Week,Qty,Done", "{i},{w},{q},0", "Nut,W2,70,1")
    ),
    "status, shipped in ones": means(
        demand=lines("Item,Week,Qty,Shipped", "{i},{w},{q},0", "Nut,W2,70,1")
    ),
    "status, an active flag": means(
        demand=lines("Item,Week,Qty,Active", "{i},{w},{q},yes", "Nut,W2,70,no")
    ),
    "status, an early finished line": means(
        demand=lines(
            "Item,Week,Qty,Status", "{i},{w},{q},Backlog", "Nut,W52,70,Sent", "Gone,W1,5,Archived"
        )
    ),
    "status, a sheet of closed orders": means(Closed_orders="Item,Week,Qty|Nut,W2,70"),
    "status, Portuguese": means(
        demand=lines(
            "Produto,Semana,Quantidade,Situação", "{i},{w},{q},Em aberto", "Nut,W2,70,Entregue"
        )
    ),
    "status, a stage": means(
        demand=lines("Item,Week,Qty,Order stage", "{i},{w},{q},Confirmed", "Nut,W2,70,Voided")
    ),
    "status, lost": means(
        demand=lines("Item,Week,Qty,Outcome", "{i},{w},{q},Won", "Nut,W2,70,Lost")
    ),
    "status, codes under a longer header": refused(
        "Overall status",
        demand=lines("Item,Week,Qty,Overall status", "{i},{w},{q},A", "Nut,W2,7,C"),
    ),
    "status, what is still ahead": means(
        demand=lines("Item,Week,Qty,Status", "{i},{w},{q},To ship", "Nut,W2,7,Picked up")
    ),
    "status, only the invoice is left": means(
        demand=lines(
            "Item,Week,Qty,Status", "{i},{w},{q},Pending Fulfillment", "Nut,W2,7,Pending Billing"
        )
    ),
    "status, a date on some lines": refused(
        "Actual GI date",
        demand=lines("Item,Week,Qty,Actual GI date", "{i},{w},{q},", "Nut,W2,7,2027-02-01"),
    ),
    "status, a delivery note on some lines": refused(
        "Delivery note",
        demand=lines("Item,Week,Qty,Delivery note", "{i},{w},{q},", "Nut,W2,7,DN-51"),
    ),
    "open quantity": means(demand=lines("Item,Week,Ordered,Outstanding", "{i},{w},{twice},{q}")),
    "open quantity, French": means(
        demand=lines(
            "Article,Semaine,Qté commandée,Qté livrée,Reste à livrer", "{i},{w},{twice},{q},{q}"
        )
    ),
    "open quantity, German": means(
        demand=lines(
            "Material,KW,Auftragsmenge,Gelieferte Menge,Restmenge", "{i},{w},{twice},{q},{q}"
        )
    ),
    "open quantity, back-ordered": means(
        demand=lines(
            "Order,Item,Week,Qty ordered,Qty shipped,Qty backordered",
            "S{n},{i},{w},{twice},{q},{q}",
        )
    ),
    "open quantity, called off": means(
        demand=lines("Item,Week,Quantity,Already sent", "{i},{w},{twice},{q}")
    ),
    "open quantity, an early empty line": means(
        capacity=DATED,
        demand=lines("Item,Due date,Qty,Qty to go", "{i},{d},{twice},{q}", "Nut,2027-02-15,70,0"),
    ),
    "open quantity, Spanish": means(
        demand=lines(
            "Artículo,Semana,Cant. pedida,Cant. pendiente de servir", "{i},{w},{twice},{q}"
        )
    ),
    "open quantity, still to make": means(
        demand=lines("Item,Week,Qty,Left to produce", "{i},{w},{twice},{q}")
    ),
    "open quantity, a balance due": means(
        demand=lines("Item,Week,Original qty,Balance due", "{i},{w},{twice},{q}")
    ),
    "open quantity, unknown numbers by line": refused(
        "Drawn", demand=lines("Item,Week,Qty,Drawn", "{i},{w},{q},1{n}")
    ),
    "delivered quantity": means(
        demand=lines("Item,Week,Order qty,Shipped to date", "{i},{w},{twice},{q}")
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
