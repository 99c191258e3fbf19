"""Tables in planners' own words give the plant that is meant, or a refusal that names the cause."""

import pytest
from table_variants import (
    CAPACITY,
    COSTS,
    DEMAND,
    ITEMS,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

from lotsmith.datasets import TableOptions

DATED = "Week,Capacity|2027-03-01,500|2027-03-08,500|2027-03-15,500"
STOCK = {"initial_inventory": [10, 5]}
OWED = {"demand": [[31, 36, 48], [20, 0, 60]]}
BACK = {"demand": [[24, 30, 48], [20, 0, 60]]}
THOUSANDS = {"demand": [[24e3, 36e3, 48e3], [20e3, 0, 60e3]]}
MINUTES = "Week,Capacity (min)|W1,500|W2,500|W3,500"
NO_TIMES = "Item,Setup cost,Holding cost"
ONE = {
    "demand": [[24, 36, 48]],
    "setup_cost": [[50] * 3],
    "holding_cost": [[1] * 3],
    "unit_time": [1],
    "setup_time": [0],
    "initial_inventory": [0],
}
WIDE = (
    f"{COSTS},{{}},W1,W2,W3|Nut,50,1,2,{{}},24,36,48|Bolt,60,2,3,{{}},20,0,60"
    f"|Capacity,,,,,500,500,500"
)
SEASONS = f"Capacity,500||{COSTS},{{}}|Nut,50,1,2,{{}}|Bolt,60,2,3,{{}}"

VARIANTS = {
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
    "open quantity": means(demand=lines("Item,Week,Ordered,Outstanding", "{i},{w},{twice},{q}")),
    "open quantity, French": means(
        demand=lines(
            "Article,Semaine,Qté commandée,Qté livrée,Reste à livrer", "{i},{w},{twice},{q},{q}"
        )
    ),
    "delivered quantity": means(
        demand=lines("Item,Week,Order qty,Shipped to date", "{i},{w},{twice},{q}")
    ),
    "dates, German": means(
        capacity=DATED,
        demand=lines("Artikel,Belegdatum,Wunschliefertermin,Menge", "{i},2027-02-01,{d},{q}"),
    ),
    "dates, a bare one": means(
        capacity=DATED, demand=lines("Item,Date,Deliver by,Qty", "{i},2027-02-01,{d},{q}")
    ),
    "dates, weeks": means(demand=lines("Item,Order week,Delivery week,Qty", "{i},W1,{w},{q}")),
    "dates, created and needed": means(
        capacity=DATED,
        demand=lines(
            "Item,Created on,Needed by,Invoice date,Qty", "{i},2027-02-01,{d},2027-04-05,{q}"
        ),
    ),
    "dates, an unknown one": refused(
        "Toimitus",
        capacity=DATED,
        demand=lines("Item,Order date,Toimitus,Qty", "{i},2027-03-01,{d},{q}"),
    ),
    "first line only, with status": means(
        demand="Order,Status,Week,Item,Qty|1,Open,W1,Nut,24|,,,Bolt,20|2,Closed,W2,Nut,9"
        "|,,,Bolt,9|3,Open,W2,Nut,36|4,Open,W3,Nut,48|,,,Bolt,60"
    ),
    "first line only, a pivot": means(
        demand="Item,Week,Qty|Nut,W1,24|,W2,36|,W3,48|Bolt,W1,20|,W3,60"
    ),
    "first line only, own rows": means(
        demand="Auftrag,Kunde,KW,Artikel,Menge|1,X,W1,,|,,,Nut,24|,,,Bolt,20|2,Y,W2,,"
        "|,,,Nut,36|3,X,W3,,|,,,Nut,48|,,,Bolt,60"
    ),
    "first line only, numbers repeated": means(
        demand="Order no,Week,Item,Qty|1,W1,Nut,24|1,,Bolt,20|2,W2,Nut,36|3,W3,Nut,48|3,,Bolt,60"
    ),
    "a forgotten date": refused(
        "is empty", demand="Order no,Week,Item,Qty|1,W1,Nut,24|2,,Bolt,20|3,W2,Nut,36"
    ),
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
    "negative stock, in brackets": means(
        OWED | {"initial_inventory": [0, 5]}, items=items_with("Opening balance", "(7)", 5)
    ),
    "negative stock, a sheet": means(OWED, Lagerbestand="Artikel,Menge|Nut,-7|Bolt,0"),
    "packs, German": means(
        items=items_with("Stück je Karton", 12, 20),
        demand="Artikel,KW,Menge,ME|Nut,W1,2,KAR|Nut,W2,36,ST|Nut,W3,4,KAR|Bolt,W1,20,ST"
        "|Bolt,W3,3,KAR",
    ),
    "packs, pallets of cases": means(
        items=items_with("Units per case,Cases per pallet", "6,4", "10,2"),
        demand="Item,Week,Qty,Unit|Nut,W1,1,Pallet|Nut,W2,6,Case|Nut,W3,48,Each"
        "|Bolt,W1,20,Each|Bolt,W3,3,Pallet",
    ),
    "packs, sizes on the lines": means(
        demand="Item,Week,Qty,Order unit,Pack size|Nut,W1,2,CS,12|Nut,W2,6,CS,6"
        "|Nut,W3,48,EA,1|Bolt,W1,20,EA,1|Bolt,W3,3,CS,20"
    ),
    "packs, dozens": means(
        demand="Item,Week,Qty,UoM|Nut,W1,2,DOZ|Nut,W2,36,PC|Nut,W3,4,DOZ|Bolt,W1,20,PC"
        "|Bolt,W3,5,DOZ"
    ),
    "packs, no size": refused(
        "UoM", demand=lines("Item,Week,Qty,UoM", "{i},{w},{q},EA", "Nut,W2,3,CTN")
    ),
    "packs, in the header": means(
        items="Item,Setup cost,Holding cost per piece,Unit time,Case pack|Nut,50,1,2,12"
        "|Bolt,60,2,3,20",
        demand="Item,Week,Demand (cases)|Nut,W1,2|Nut,W2,3|Nut,W3,4|Bolt,W1,1|Bolt,W3,3",
    ),
    "packs, tonnes": means(
        items="Item,Setup cost,Holding cost (EUR/kg),Unit time|Nut,50,1,2|Bolt,60,2,3",
        demand="Item,Week,Qty,Unit|Nut,W1,24,kg|Nut,W2,0.036,t|Nut,W3,48,kg|Bolt,W1,0.02,t"
        "|Bolt,W3,60,kg",
    ),
    "packs, all in cases": means(
        items=items_with("UoM,Units per case", "CS,12", "CS,20"),
        demand=lines("Item,Week,Qty,UoM", "{i},{w},{q},CS"),
    ),
    "rate, German": means(
        items=f"{NO_TIMES},Leistung (Stk/h)|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, by its unit": means(
        items=f"{NO_TIMES},Bottles per hour|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, per minute": means(
        {"unit_time": [1 / 120, 1 / 240]},
        items=f"{NO_TIMES},Line speed (pcs/min)|Nut,50,1,2|Bolt,60,2,4",
        capacity=MINUTES.replace("min", "h"),
    ),
    "rate, without a unit": refused(
        "Throughput", items=f"{NO_TIMES},Throughput|Nut,50,1,30|Bolt,60,2,20"
    ),
    "scale, a title": means(THOUSANDS, demand=f"All quantities in thousands||{DEMAND}"),
    "scale, German": means(THOUSANDS, demand=f"Absatzplan in Tsd. Stück|{DEMAND}"),
    "scale, a footnote": means(THOUSANDS, demand=f"{DEMAND}||Figures in '000 units"),
    "scale, a header": means(
        THOUSANDS, demand=lines("Item,Week,Forecast (k units)", "{i},{w},{q}")
    ),
    "scale, a row of units": means(
        THOUSANDS, demand="Item,W1,W2,W3|,x1000,x1000,x1000|Nut,24,36,48|Bolt,20,0,60"
    ),
    "scale, a cost per 100": means(
        items="Item,Setup cost (kEUR),Holding cost per 100 pcs,Unit time|Nut,0.05,100,2"
        "|Bolt,0.06,200,3"
    ),
    "scale, none in a plant's number": means(demand=f"Forecast for plant 1000, line 100|{DEMAND}"),
    "money, German": means(demand=lines("Artikel,KW,Umsatz,Absatz", "{i},{w},{twice},{q}")),
    "money, a forecast": means(demand=lines("Item,Week,Forecast ($),Cases", "{i},{w},{twice},{q}")),
    "money, alone": refused("Demand (GBP)", demand=lines("Item,Week,Demand (GBP)", "{i},{w},{q}")),
    "money, a title": refused("in EUR", demand=f"Sales forecast in EUR|{DEMAND}"),
    "money, none in a pivot": means(demand=f"Details,Values|{DEMAND}"),
    "money, a second sheet": means(Sales_value="Item,W1,W2,W3|Nut,1,2,3|Bolt,4,5,6"),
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
    "customers add up": means(
        {"demand": [[48, 72, 96], [40, 0, 120]]},
        demand=lines("Customer,Item,Week,Qty", "Aldo,{i},{w},{q}|Bert,{i},{w},{q}"),
    ),
    "stock, a value beside it": means(
        STOCK, items=items_with("Stock (EUR),On hand", "99,10", "99,5")
    ),
    "stock, a far ceiling": means(items=items_with("Höchstbestand", 500, 500)),
    "stock, a near ceiling": refused("Inventory cap", items=items_with("Inventory cap", 30, 30)),
    "stock, of last year": means(items=items_with("Stock (last year)", 30, 30)),
    "stock, blocked": means(items=items_with("Stock (quarantine)", 30, 30)),
    "stock, unknown words": refused(
        "Stock (at Joe's)", items=items_with("Stock (at Joe's)", 30, 30)
    ),
    "stock, a sheet": means(
        STOCK, Inventory_count="SKU,Location,Units|Nut,A1,4|Nut,B2,6|Bolt,A1,5"
    ),
    "stock, any file": means(STOCK, export_0412="Material,Unrestricted stock|Nut,10|Bolt,5"),
    "stock, Spanish": means(STOCK, Almacén="Producto,Cantidad|Nut,10|Bolt,5"),
    "stock, a nameless quantity": refused("Tabelle3", Tabelle3="Item,Qty|Nut,10|Bolt,5"),
    "parameters, a table below": means(
        STOCK,
        capacity="",
        Settings="Setting,Value|Capacity,500||Opening stock|Item,Qty|Nut,10|Bolt,5",
    ),
    "parameters, a table above": means(
        STOCK, capacity="", Parameters="Item,On hand|Nut,10|Bolt,5||Capacity,500"
    ),
    "parameters, a table beside": means(
        STOCK, capacity="", Parameters="Capacity,500,,Item,On hand|,,,Nut,10|,,,Bolt,5"
    ),
    "parameters, items across": means(
        STOCK, capacity="", Parameters="Capacity,500||Parameter,Nut,Bolt|Opening stock,10,5"
    ),
    "three tables on one sheet": means(
        plant=f"{ITEMS}||{DEMAND}||Week,Capacity|W1,500|W2,500|W3,500"
    ),
    "items called Part 1": means(
        {"unit_time": [1, 1]} | {"setup_cost": [[50] * 3] * 2, "holding_cost": [[1] * 3] * 2},
        plant="Setup cost,50|Holding cost,1|Capacity,500||Week no,Part 1,Part 2|1,24,20"
        "|2,36,0|3,48,60",
    ),
    "items called Artikel A": means(
        items=ITEMS.replace("Nut", "Artikel A").replace("Bolt", "Artikel B"),
        demand="Woche,Artikel A,Artikel B|1,24,20|2,36,0|3,48,60",
    ),
    "master data, free periods": means(
        plant=SEASONS.format("Net weight,RRP,Early,Middle,Peak", "1.5,9,24,36,48", "2,7,20,0,60")
    ),
    "master data, German": means(
        plant=SEASONS.format(
            "Frühjahr,Sommer,Herbst,Verkaufspreis,Länge (mm)", "24,36,48,9,120", "20,0,60,7,80"
        )
    ),
    "master data, shelf life": means(plant=WIDE.format("Shelf life (days)", 365, 180)),
    "one item, across": means(
        ONE,
        plant="Month,Jan,Feb,Mar|Demand,24,36,48|Setup cost,50,50,50|Holding cost,1,1,1"
        "|Capacity,500,500,500",
    ),
    "one item, with settings": means(
        ONE, plant="Rüstkosten,50|Lagerkosten,1|Kapazität,500||Woche,Bedarf|1,24|2,36|3,48"
    ),
    "period, a demand week": means(demand=lines("SKU,Demand week,Demand units", "{i},{w},{q}")),
    "period, a compound": means(demand=lines("Artikel,Bedarfswoche,Bedarfsmenge", "{i},{w},{q}")),
    "capacity, a utilisation": means(
        capacity="Week,Capacity,Capacity utilisation (%)|W1,500,70|W2,500,80|W3,500,90"
    ),
    "capacity, of last year": means(
        capacity=",W1,W2,W3|Kapazität Vorjahr,9,9,9|Kapazität,500,500,500"
    ),
    "capacity, a second machine": refused(
        "Oven", capacity=",W1,W2,W3|Capacity,500,500,500|Oven hours,9,9,9"
    ),
    "capacity, downtime": refused(
        "Maintenance", capacity="Week,Capacity,Maintenance (h)|W1,500,0|W2,500,80|W3,500,0"
    ),
    "room, a setting": refused("Storage space", Settings="Storage space (pallets),40"),
    "room, a column": refused(
        "Lagerkapazität", capacity="Week,Capacity,Lagerkapazität|W1,500,70|W2,500,70|W3,500,70"
    ),
    "room, a row": refused(
        "Max stock",
        plant=WIDE.format("Colour", "red", "blue") + "|Max stock (all items),,,,,30,30,30",
    ),
    "lost, German": refused(
        "entgangener", items=items_with("Fehlmengenkosten (entgangener Umsatz)", 4, 5)
    ),
    "lost, a setting": refused(
        "lost", items=items_with("Shortage cost", 4, 5), Settings="Unmet demand,lost"
    ),
    "lost, unknown words": refused(
        "walks away", items=items_with("Shortage cost (buyer walks away)", 4, 5)
    ),
    "supply, a sheet": refused("Inbound", Inbound="Item,Week,Qty|Nut,W2,10"),
    "supply, a type": refused(
        "Purchase",
        demand=lines("Type,Item,Week,Qty", "Sales order,{i},{w},{q}", "Purchase order,Nut,W2,6"),
    ),
    "supply, a column": refused("In transit", items=items_with("In transit", 4, 0)),
    "floor, French": refused("Stock de sécurité", items=items_with("Stock de sécurité", 4, 5)),
    "floor, abbreviated": refused("Min. inv.", items=items_with("Min. inv.", 4, 5)),
    "floor, of zero": means(items=items_with("Buffer stock", 0, 0)),
    "least lot, Spanish": refused("Lote mínimo", items=items_with("Lote mínimo", 40, 50)),
    "least lot, a run": refused("Shortest run", items=items_with("Shortest run (units)", 40, 50)),
    "multiple, rounding": refused("Rounding value", items=items_with("Rounding value", 40, 50)),
    "multiple, a batch": refused("Batch qty", items=items_with("Batch qty", 40, 50)),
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
    "dates, Spanish": means(
        capacity=DATED,
        demand=lines(
            "Producto,Fecha de pedido,Fecha de entrega,Cantidad", "{i},2027-02-01,{d},{q}"
        ),
    ),
    "dates, French": means(
        capacity=DATED,
        demand=lines(
            "Article,Date de commande,Date de livraison prévue,Quantité", "{i},2027-02-01,{d},{q}"
        ),
    ),
    "dates, ordered on": means(
        capacity=DATED, demand=lines("Item,Ordered on,Wanted on,Qty", "{i},2027-02-01,{d},{q}")
    ),
    "dates, an ETA": means(
        capacity=DATED, demand=lines("Item,Date,ETD,Qty", "{i},2027-03-01,{d},{q}")
    ),
    "dates, received": means(
        capacity=DATED,
        demand=lines("Item,Order received,Customer need date,Qty", "{i},2027-02-01,{d},{q}"),
    ),
    "dates, asked and confirmed": refused(
        "Confirmed date",
        capacity=DATED,
        demand=lines("Item,Requested date,Confirmed date,Qty", "{i},2027-03-01,{d},{q}"),
    ),
    "dates, a bare one beside an unknown one": refused(
        "Toimitus", capacity=DATED, demand=lines("Item,Date,Toimitus,Qty", "{i},2027-03-01,{d},{q}")
    ),
    "first line only, one order": means(
        demand="Order,Client,Week,Item,Qty|1,X,W1,Nut,24|,,,Bolt,20|2,X,W2,Nut,36"
        "|3,X,W3,Nut,48|4,Y,W3,Bolt,60"
    ),
    "first line only, subtotals": means(
        demand="Week,Item,Qty|W1,Nut,24|,Bolt,20|W1 total,,44|W2,Nut,36|W2 total,,36"
        "|W3,Nut,48|,Bolt,60|W3 total,,108"
    ),
    "first line only, ditto marks": refused(
        "〃",
        demand="Order,Week,Item,Qty|1,W1,Nut,24|〃,〃,Bolt,20|2,W2,Nut,36|3,W3,Nut,48|〃,〃,Bolt,60",
    ),
    "first line only, an unknown header": means(
        demand="Beleg,Abnehmer,Termin,Artikel,Menge|1,X,W1,Nut,24|,,,Bolt,20|2,X,W2,Nut,36"
        "|3,X,W3,Nut,48|,,,Bolt,60"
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
    "past due, before the first week": means(OWED, plant=WIDE.format("< W1", 7, 0)),
    "past due, earlier": means(OWED, plant=WIDE.format("Earlier", 7, 0)),
    "past due, French": means(OWED, plant=WIDE.format("Commandes en retard", 7, 0)),
    "past due, brought forward": means(OWED, plant=WIDE.format("Backlog b/f", 7, 0)),
    "past due, open orders": refused("Open orders", plant=WIDE.format("Open orders", 7, 0)),
    "past due, in days": means(demand=lines("Item,Week,Qty,Days overdue", "{i},{w},{q},{n}")),
    "beyond the last week": refused(
        "Later", demand="Item,W1,W2,W3,Later|Nut,24,36,48,9|Bolt,20,0,60,9"
    ),
    "negative stock, available": means(OWED, items=items_with("Free stock", -7, 0)),
    "packs, a conversion table": means(
        Conversions="Item,Unit,Factor|Nut,BOX,12|Nut,PAL,48|Bolt,BOX,20",
        demand="Item,Week,Qty,UoM|Nut,W1,2,BOX|Nut,W2,36,EA|Nut,W3,1,PAL|Bolt,W1,20,EA"
        "|Bolt,W3,3,BOX",
    ),
    "packs, stock in boxes": means(
        {"initial_inventory": [24, 5]},
        items=items_with("Base UoM,Pcs/carton", "PC,12", "PC,20"),
        stock="Item,Qty,UoM|Nut,2,CTN|Bolt,5,PC",
    ),
    "packs, Spanish": means(
        items=items_with("Unidades por caja", 12, 20),
        demand="Producto,Semana,Cantidad,Unidad|Nut,W1,2,CAJA|Nut,W2,36,UD|Nut,W3,4,CAJA"
        "|Bolt,W1,20,UD|Bolt,W3,3,CAJA",
    ),
    "packs, an unknown header": means(
        items=items_with("Pack qty", 12, 20),
        demand="Item,Week,Qty,Sold as|Nut,W1,2,Pack|Nut,W2,36,Piece|Nut,W3,4,Pack"
        "|Bolt,W1,20,Piece|Bolt,W3,3,Pack",
    ),
    "packs, a wide table": means(
        items=items_with("Base unit,Bottles per crate", "bottle,12", "bottle,20"),
        demand="Item,Unit,W1,W2,W3|Nut,crate,2,3,4|Bolt,bottle,20,0,60",
    ),
    "packs, in the cells": refused(
        "boxes", demand=lines("Item,Week,Qty", "{i},{w},{q}", "Nut,W2,3 boxes")
    ),
    "packs, two columns": refused(
        "Cases",
        items=items_with("Pieces per case", 12, 20),
        demand=lines("Item,Week,Pieces,Cases", "{i},{w},{q},", "Nut,W2,,3"),
    ),
    "packs, only described": means(
        items=items_with("Units per pallet,Pack size", "480,6x1L", "500,12x1L")
    ),
    "packs, units that differ by item": means(
        demand="Item,Week,Qty,UoM|Nut,W1,24,KG|Nut,W2,36,KG|Nut,W3,48,KG|Bolt,W1,20,M|Bolt,W3,60,M"
    ),
    "packs, a rate in cases": means(
        items=f"{NO_TIMES},Base unit,Units per case,Speed (cases/h)|Nut,50,1,EA,10,3"
        f"|Bolt,60,2,EA,4,5",
        capacity=MINUTES,
    ),
    "rate, per shift": refused(
        "shift", items=f"{NO_TIMES},Output per shift|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, French": means(
        items=f"{NO_TIMES},Cadence (pièces/heure)|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, an hour": means(
        items=f"{NO_TIMES},Units an hour|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, an item's capacity": means(
        items=f"{NO_TIMES},Capacity (units/hour)|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, of labour": means(items=items_with("Labour rate (EUR/h)", 30, 30)),
    "rate, a sheet": means(
        items=f"{NO_TIMES}|Nut,50,1|Bolt,60,2",
        Routings="Item,Work centre,Pcs/hr|Nut,Press,30|Bolt,Press,20",
        capacity=MINUTES,
    ),
    "rate, time for a hundred": means(
        items=f"{NO_TIMES},Minutes per 100 pcs|Nut,50,1,200|Bolt,60,2,300", capacity=MINUTES
    ),
    "rate, a takt": means(
        items=f"{NO_TIMES},Taktzeit (s)|Nut,50,1,120|Bolt,60,2,180", capacity=MINUTES
    ),
    "scale, the corner": means(THOUSANDS, demand=DEMAND.replace("Item", "Item / thousand units")),
    "scale, the sheet's name": means(THOUSANDS, demand="", Demand_in_thousands=DEMAND),
    "scale, French": means(THOUSANDS, demand=f"Prévisions (en milliers d'unités)||{DEMAND}"),
    "scale, a label and its value": means(THOUSANDS, demand=f"Unit:,1000 pcs||{DEMAND}"),
    "scale, hundreds": means(
        {"demand": [[2400, 3600, 4800], [2000, 0, 6000]]},
        demand=f"Forecast, in hundreds of units|{DEMAND}",
    ),
    "scale, of the stock": means(
        {"initial_inventory": [1500, 500]}, stock="Stock (x 1.000)|Item,Qty|Nut,1.5|Bolt,0.5"
    ),
    "scale, of the costs": means(
        items="Costs in EUR thousands|Item,Setup cost,Holding cost,Unit time"
        "|Nut,0.05,0.001,2|Bolt,0.06,0.002,3"
    ),
    "scale, of everything": refused(
        "thousands", plant="All figures in thousands|" + WIDE.format("Colour", "red", "blue")
    ),
    "scale, cents": means(
        items="Item,Setup cost (EUR),Holding cost (cents),Unit time|Nut,50,100,2|Bolt,60,200,3"
    ),
    "scale, a multiplier": refused("Multiplier", Settings="Multiplier,1000"),
    "money, net value": means(
        demand=lines("Item,Week,Net value,Unit price,Order quantity", "{i},{w},{twice},2,{q}")
    ),
    "money, an amount": means(demand=lines("Item,Week,Amount,No. of units", "{i},{w},{twice},{q}")),
    "money, Spanish": means(
        demand=lines("Producto,Semana,Ventas (€),Unidades previstas", "{i},{w},{twice},{q}")
    ),
    "money, rows of a wide table": means(
        demand="Item,Measure,W1,W2,W3|Nut,Units,24,36,48|Nut,EUR,1,2,3|Bolt,Units,20,0,60"
        "|Bolt,EUR,1,2,3",
    ),
    "money, beside each week": means(
        demand="Item,W1,W1 (EUR),W2,W2 (EUR),W3,W3 (EUR)|Nut,24,1,36,1,48,1|Bolt,20,1,0,1,60,1"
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
    "stock, a reorder point": means(items=items_with("Stock (reorder point)", 30, 30)),
    "stock, an average": means(items=items_with("Average stock", 30, 30)),
    "stock, cover": means(STOCK, items=items_with("Stock,Stock cover (weeks)", "10,3", "5,2")),
    "stock, ceiling in Spanish": means(items=items_with("Stock máximo", 300, 300)),
    "stock, an item's room": means(items=items_with("Storage capacity (units)", 300, 200)),
    "stock, two warehouses": means(
        STOCK, stock="Item,Warehouse,On hand|Nut,North,4|Nut,South,6|Bolt,North,5"
    ),
    "stock, a column for each": refused(
        "Stock", stock="Item,Stock north,Stock south|Nut,4,6|Bolt,5,0"
    ),
    "stock, with a day": means(
        STOCK, Stocktake="Item,Date,Counted|Nut,2027-02-26,10|Bolt,2027-02-26,5"
    ),
    "stock, of more items": means(STOCK, stock="Item,On hand|Nut,10|Bolt,5|Pallet wrap,0"),
    "stock, across": means(STOCK, stock="Item,Nut,Bolt|On hand,10,5"),
    "stock, a row": means(
        STOCK, demand="Week,Nut,Bolt|Opening stock,10,5|W1,24,20|W2,36,0|W3,48,60"
    ),
    "another file, setup times": means(
        {"setup_time": [4, 5]}, sap_export="Material,Rüstzeit|Nut,4|Bolt,5"
    ),
    "another file, contacts": means(
        Customers="Customer,Phone,Credit limit|Aldo,123,5000|Bert,456,800"
    ),
    "another file, prices": means(Price_list="Item,Price,Min order qty|Nut,3,0|Bolt,4,0"),
    "another file, a bill of materials": means(
        BOM="Parent,Component,Qty per|Nut,Steel,2|Bolt,Steel,3"
    ),
    "another file, holidays": refused("Shutdowns", Shutdowns="Week,Hours lost|W2,100"),
    "parameters, in long form": refused(
        "Parameters", Parameters="Item,Parameter,Value|Nut,Opening stock,10|Bolt,Opening stock,5"
    ),
    "parameters, harmless": means(
        Settings="Currency,EUR|Planner,Ann|Horizon (weeks),3|Plant,1000|Version,2"
        "|Interest rate,8%|Hours per shift,8"
    ),
    "master data, unknown words": means(
        plant=SEASONS.format("Paino,Hinta,Spring,Summer,Autumn", "1.5,9,24,36,48", "2,7,20,0,60")
    ),
    "master data, by the capacity": means(
        items="",
        demand=f"{COSTS},Voltage,Easter,Whitsun,Advent|Nut,50,1,2,230,24,36,48"
        f"|Bolt,60,2,3,110,20,0,60",
        capacity="Period,Capacity|Easter,500|Whitsun,500|Advent,500",
    ),
    "master data, an export": means(
        items=items_with(
            "Std cost,Lead time (days),EAN,ABC,Annual demand,Supplier,Product line,Margin %"
            ",Volume (m3)",
            "3,5,4006381333931,A,900,X,Small,20,0.1",
            "4,5,4006381333932,B,700,Y,Big,30,0.2",
        )
    ),
    "an export of orders": means(
        capacity=DATED,
        demand=lines(
            "Sales order,Line,Customer PO,Customer,Ship-to,Item,Description,Order date"
            ",Due date,Qty,UoM,Unit price,Amount,Currency,Sales rep,Priority",
            "S{n},{n}0,77{n},C{n},T{n},{i},A {i},2027-02-01,{d},{q},EA,2,{twice},EUR,R{n},{n}",
        ),
    ),
    "one item, a named demand": means(
        ONE,
        plant="Setup cost,50|Holding cost,1||Period,Forecast (units),Available capacity"
        "|1,24,500|2,36,500|3,48,500",
    ),
    "one item, separate tables": means(
        ONE, items="Item,Setup cost,Holding cost|Nut,50,1", demand="Week,Demand|W1,24|W2,36|W3,48"
    ),
    "one item, t and d": means(
        ONE,
        plant="Período,Demanda,Costo de preparación,Costo de almacenamiento,Capacidad"
        "|1,24,50,1,500|2,36,50,1,500|3,48,50,1,500",
    ),
    "period, a sales month": means(demand=lines("Product,Sales week,Sales volume", "{i},{w},{q}")),
    "period, a requirement date": means(
        capacity=DATED, demand=lines("Part,Requirements date,Requirements qty", "{i},{d},{q}")
    ),
    "period, a forecast period": means(
        demand=lines("Item,Forecast period,Forecast", "{i},{w},{q}")
    ),
    "capacity, booked": refused(
        "booked", capacity=",W1,W2,W3|Capacity,500,500,500|Capacity already booked,9,9,9"
    ),
    "capacity, a note of shifts": means(
        capacity=",W1,W2,W3|Capacity (h),500,500,500|Capacity (shifts),10,10,10"
    ),
    "capacity, in money": means(
        capacity="Week,Capacity,Capacity cost (EUR)|W1,500,70|W2,500,80|W3,500,90"
    ),
    "room, a cold store": refused(
        "Cold room",
        capacity="",
        Settings="Line capacity,500",
        Cold_room="Week,Capacity|W1,30|W2,30|W3,30",
    ),
    "room, shelves": refused("Shelf space", Settings="Shelf space,40"),
    "room, Spanish": refused("Capacidad del almacén", Settings="Capacidad del almacén,40"),
    "lost, a penalty": refused(
        "Penalty per unit not sold", items=items_with("Penalty per unit not sold", 4, 5)
    ),
    "lost, no backorders": refused(
        "Backorders allowed",
        items=items_with("Shortage cost", 4, 5),
        Settings="Backorders allowed,no",
    ),
    "lost, a stockout": refused("Stockout cost", items=items_with("Stockout cost", 4, 5)),
    "supply, German": refused("Lieferant", Bestellungen="Lieferant,Artikel,KW,Menge|X,Nut,W2,10"),
    "supply, as the better name": refused(
        "Supplier", demand="", Orders="Supplier,Item,Week,Qty|X,Nut,W2,10", Sheet2=DEMAND
    ),
    "supply, deliveries": refused("deliveries", Expected_deliveries="Item,Week,Qty|Nut,W2,10"),
    "floor, SS": refused("SS", items=items_with("SS", 4, 5)),
    "floor, days": refused(
        "Days of cover required", items=items_with("Days of cover required", 4, 5)
    ),
    "floor, at the end": refused(
        "Closing inventory target", items=items_with("Closing inventory target", 4, 5)
    ),
    "least lot, Dutch": refused(
        "Minimale seriegrootte", items=items_with("Minimale seriegrootte", 40, 50)
    ),
    "least lot, at least": refused("Make at least", items=items_with("Make at least", 40, 50)),
    "multiple, full pallets": refused(
        "Full pallets only",
        items=items_with("Units per pallet,Full pallets only", "40,yes", "50,yes"),
    ),
    "multiple, a kettle": refused("Kettle size", items=items_with("Kettle size (units)", 40, 50)),
    "multiple, made in": refused(
        "Made in multiples of", items=items_with("Made in multiples of", 40, 50)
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
    "dates, abbreviated": means(
        capacity=DATED, demand=lines("ITEM_NO,ORD_DT,REQ_SHIP_DT,ORD_QTY", "{i},2027-02-01,{d},{q}")
    ),
    "dates, in camel case": means(
        capacity=DATED,
        demand=lines("ItemCode,DocDate,DocDueDate,OpenQty", "{i},2027-02-01,{d},{q}"),
    ),
    "dates, Italian": means(
        capacity=DATED,
        demand=lines("Articolo,Data ordine,Data consegna,Quantità", "{i},2027-02-01,{d},{q}"),
    ),
    "dates, committed": means(
        capacity=DATED, demand=lines("Item,Entry date,Committed date,Qty", "{i},2027-02-01,{d},{q}")
    ),
    "dates, a payment due": means(
        capacity=DATED, demand=lines("Item,Ship date,Payment due,Qty", "{i},{d},2027-05-03,{q}")
    ),
    "dates, a target": means(
        capacity=DATED, demand=lines("Item,Order date,Target date,Qty", "{i},2027-02-01,{d},{q}")
    ),
    "dates, an expiry": means(
        capacity=DATED, demand=lines("Item,Date,Best before,Qty", "{i},{d},2028-05-03,{q}")
    ),
    "first line only, two levels": means(
        demand="Customer,Order,Due week,Line,Item,Qty|X,1,W1,10,Nut,24|,,,20,Bolt,20"
        "|,2,W2,10,Nut,36|Y,3,W3,10,Nut,48|,,,20,Bolt,60"
    ),
    "first line only, empty rows between": means(
        demand="SO,Week,Item,Qty|1,W1,Nut,24|,,Bolt,20||2,W2,Nut,36||3,W3,Nut,48|,,Bolt,60"
    ),
    "first line only, a week of its own": means(
        demand="Order,Week,Item,Qty|1,W1,Nut,24|,,Bolt,20|,W2,Nut,36|3,W3,Nut,48|,,Bolt,60"
    ),
    "first line only, the date last": means(
        demand="Item,Qty,PO,Delivery week|Nut,24,1,W1|Bolt,20,,|Nut,36,2,W2|Nut,48,3,W3|Bolt,60,,"
    ),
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
    "negative stock, a true minus": means(OWED, stock="Item,Balance|Nut,−7|Bolt,0"),
    "packs, French": means(
        items=items_with("Unité de base,PCB", "PCE,12", "PCE,20"),
        demand="Article,Semaine,Quantité,Unité|Nut,W1,2,COLIS|Nut,W2,36,PCE|Nut,W3,4,COLIS"
        "|Bolt,W1,20,PCE|Bolt,W3,3,COLIS",
    ),
    "packs, an outer": means(
        items=items_with("Each per outer", 12, 20),
        demand="Item,Week,Qty,Unit of measure|Nut,W1,2,Outer|Nut,W2,36,Each|Nut,W3,4,Outer"
        "|Bolt,W1,20,Each|Bolt,W3,3,Outer",
    ),
    "packs, sacks": means(
        items=items_with("Stock unit,Kg per sack", "kg,12", "kg,20"),
        demand="Item,Week,Qty,Order unit|Nut,W1,2,sack|Nut,W2,36,kg|Nut,W3,4,sack"
        "|Bolt,W1,20,kg|Bolt,W3,3,sack",
    ),
    "packs, two sizes": means(
        items=items_with("Pcs per box,Pcs per pallet", "12,48", "20,60"),
        demand="Item,Week,Qty,UoM|Nut,W1,2,BX|Nut,W2,36,|Nut,W3,1,PL|Bolt,W1,20,PCS|Bolt,W3,1,PL",
    ),
    "packs, a sheet of packaging": means(
        Packaging="Item,Units in a case|Nut,12|Bolt,20",
        demand="Item,Week,Qty,UoM|Nut,W1,2,CS|Nut,W2,36,EA|Nut,W3,4,CS|Bolt,W1,20,EA|Bolt,W3,3,CS",
    ),
    "packs, a title": means(
        items="Item,Setup cost,Holding cost per unit,Unit time,Units per pallet"
        "|Nut,50,1,2,12|Bolt,60,2,3,20",
        demand="Demand in pallets|Item,W1,W2,W3|Nut,2,3,4|Bolt,1,0,3",
    ),
    "packs, a sales unit among the items": means(
        items=items_with("Base unit,Sales unit,Conversion factor", "PC,BOX,12", "PC,BOX,20")
    ),
    "packs, pairs": means(
        {"demand": [[24, 42, 48], [20, 0, 60]]},
        items=items_with("Base unit", "PC", "PC"),
        demand=lines("Item,Week,Qty,UoM", "{i},{w},{q},PC", "Nut,W2,3,PAIR"),
    ),
    "packs, tonnes in a header": means(
        items="Item,Setup cost,Holding cost per kg,Minutes per kg|Nut,50,1,2|Bolt,60,2,3",
        demand="Forecast (tonnes)|Item,W1,W2,W3|Nut,0.024,0.036,0.048|Bolt,0.02,0,0.06",
    ),
    "rate, Spanish": means(
        items=f"{NO_TIMES},Piezas por hora|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, of unknown things": means(
        items=f"{NO_TIMES},Stools/hr|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, a nominal speed": means(
        items=f"{NO_TIMES},Nominal filling speed (bottles/h)|Nut,50,1,30|Bolt,60,2,20",
        capacity=MINUTES,
    ),
    "rate, per day": refused(
        "Units per day",
        items=f"{NO_TIMES},Units per day|Nut,50,1,2|Bolt,60,2,4",
        capacity=MINUTES.replace("Capacity (min)", "Capacity (days)"),
    ),
    "rate, with a setup time": means(
        {"unit_time": [0.5, 0.25], "setup_time": [0.5, 1]},
        items=f"{NO_TIMES},Run rate (kg/h),Changeover (min)|Nut,50,1,2,30|Bolt,60,2,4,60",
        capacity=MINUTES.replace("Capacity (min)", "Hours available"),
    ),
    "rate, a setting": means(
        {"unit_time": [2, 2]},
        items=f"{NO_TIMES}|Nut,50,1|Bolt,60,2",
        capacity=MINUTES,
        Settings="Line speed,30,units/h",
    ),
    "scale, Spanish": means(THOUSANDS, demand=f"Demanda (miles de unidades)|{DEMAND}"),
    "scale, in k": means(THOUSANDS, demand=f"Volumes in K pcs|{DEMAND}"),
    "scale, TStk": means(THOUSANDS, demand=f"Bedarf [TStk]|{DEMAND}"),
    "scale, millions": means(
        {"demand": [[24e6, 36e6, 48e6], [20e6, 0, 60e6]]}, demand=f"Demand (m units)|{DEMAND}"
    ),
    "scale, a legend": means(THOUSANDS, demand=f'"1 = 1,000 units"|{DEMAND}'),
    "scale, beside costs": means(
        THOUSANDS,
        plant="Weekly demand in thousands of units|" + WIDE.format("Colour", "red", "blue"),
    ),
    "scale, in a second cell": means(THOUSANDS, demand=f"Sales plan,,(000s)|{DEMAND}"),
    "scale, a read-me": refused("thousands", Notes="All demand figures are in thousands."),
    "scale, a name with a number": means(demand=f"Forecast of the Thousand Oaks plant|{DEMAND}"),
    "scale, of the capacity": means(
        capacity="Capacity in thousand minutes|Week,Capacity|W1,0.5|W2,0.5|W3,0.5"
    ),
    "money, revenue first": means(
        demand=lines("Item,Week,Forecast revenue,Forecast pcs", "{i},{w},{twice},{q}")
    ),
    "money, in kronor": means(demand=lines("Item,Week,Demand (SEK),Qty", "{i},{w},{twice},{q}")),
    "money, sales alone with a price": refused(
        "Sales", demand=lines("Item,Week,Sales,Unit price", "{i},{w},{q}.50,1.5")
    ),
    "money, units to make": means(
        demand=lines("Item,Week,Sales,Units required", "{i},{w},{twice},{q}")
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
    "stock, an upper level": means(items=items_with("Inventory (upper limit)", 300, 300)),
    "stock, a minimum in brackets": refused(
        "Bestand (min.)", items=items_with("Bestand (min.)", 3, 3)
    ),
    "stock, on order": refused("Stock (on order)", items=items_with("Stock (on order)", 3, 3)),
    "stock, at a date": means(STOCK, items=items_with("Stock at 26.02.2027", 10, 5)),
    "stock, in stock": means(STOCK, items=items_with("Units in stock", 10, 5)),
    "stock, a code": means(items=items_with("Stock code", 1234, 1235)),
    "stock, finished goods": means(STOCK, FG_warehouse="Part no,Qty available|Nut,10|Bolt,5"),
    "stock, on a list of balances": means(STOCK, Opening_balances="Item,Amount|Nut,10|Bolt,5"),
    "stock, by status": means(
        STOCK, Stock="Item,Stock type,Qty|Nut,Unrestricted,10|Nut,Blocked,4|Bolt,Unrestricted,5"
    ),
    "stock, a title": means(STOCK, Sheet4="Stock on hand||Item,Qty|Nut,10|Bolt,5"),
    "stock, with a value": means(
        STOCK,
        Inventory="Item,Description,Quantity,Unit cost (EUR),Value|Nut,A nut,10,0,30"
        "|Bolt,A bolt,5,0,20",
    ),
    "parameters, with no gap": means(
        STOCK, capacity="", Assumptions="Capacity,500|Product,Initial stock|Nut,10|Bolt,5"
    ),
    "parameters, a capacity table": means(capacity="", Parameters=f"Planner,Ann||{CAPACITY}"),
    "parameters, all the items": means(items="", capacity="", Parameters=f"Capacity,500||{ITEMS}"),
    "items called SKU 1 and more": means(
        items=ITEMS.replace("Nut", "Item").replace("Bolt", "Item B"),
        demand="Period,Item,Item B|1,24,20|2,36,0|3,48,60",
    ),
    "items called Material X": means(
        {"unit_time": [1, 1], "setup_cost": [[50] * 3] * 2, "holding_cost": [[1] * 3] * 2},
        plant="Setup cost,50|Holding cost,1||Month,Product (A),Product (B),Capacity"
        "|Jan,24,20,500|Feb,36,0,500|Mar,48,60,500",
    ),
    "master data, terms": means(
        plant=SEASONS.format(
            "Pack size,Units per pallet,Autumn term,Lent term,Trinity term",
            "6,480,24,36,48",
            "12,240,20,0,60",
        )
    ),
    "master data, numbered": means(
        plant=SEASONS.format(
            "Price 2026,Price 2027,Phase 1,Phase 2,Phase 3", "6,7,24,36,48", "12,13,20,0,60"
        )
    ),
    "master data, a volume": means(
        plant=SEASONS.format("Volume (l),Margin,Low,Mid,Top", "6,7,24,36,48", "12,13,20,0,60")
    ),
    "one item, with a stock": means(
        ONE | {"initial_inventory": [9]},
        plant="Opening stock,9||Month,Requirement,Order cost,Carrying cost,Capacity"
        "|Jan,24,50,1,500|Feb,36,50,1,500|Mar,48,50,1,500",
    ),
    "one item, a t for the period": means(
        ONE,
        plant="t,Demand,Setup cost,Holding cost,Capacity|1,24,50,1,500|2,36,50,1,500|3,48,50,1,500",
    ),
    "one item, two rows": means(
        ONE, plant="Setup cost,50|Holding cost,1||Week,1,2,3|Demand,24,36,48|Capacity,500,500,500"
    ),
    "period, Spanish": means(demand=lines("Producto,Semana de demanda,Demanda", "{i},{w},{q}")),
    "period, a planning bucket": means(
        demand=lines("Item,Planning period,Order qty", "{i},{w},{q}")
    ),
    "period, a demand day": means(
        capacity=DATED, demand=lines("Item,Demand (date),Demand (qty)", "{i},{d},{q}")
    ),
    "capacity, a share in use": refused(
        "Capacity (%)", capacity="Week,Capacity (h),Capacity (%)|W1,500,70|W2,500,80|W3,500,90"
    ),
    "capacity, in 2026": means(capacity=",W1,W2,W3|Capacity,500,500,500|Hours worked 2026,9,9,9"),
    "capacity, a comment": means(
        capacity=",W1,W2,W3|Available hours,500,500,500|Working days,5,5,4|Operators,3,3,3"
    ),
    "room, pallets": refused(
        "Pallet places", capacity="Week,Capacity,Pallet places|W1,500,70|W2,500,70|W3,500,70"
    ),
    "room, a sheet": refused("Storage", Storage="Week,Limit|W1,30|W2,30|W3,30"),
    "room, a depot": refused(
        "Depot",
        capacity="",
        Settings="Capacity,500",
        Depot="Week,Capacity (units)|W1,30|W2,30|W3,30",
    ),
    "lost, a margin": refused("Lost margin", items=items_with("Lost margin per unit", 4, 5)),
    "lost, no backorder": refused(
        "no backorders", items=items_with("Shortage cost (no backorders)", 4, 5)
    ),
    "lost, French": refused("vente perdue", items=items_with("Coût de vente perdue", 4, 5)),
    "supply, scheduled": refused(
        "Scheduled receipts", plant=WIDE.format("Scheduled receipts", 7, 3)
    ),
    "supply, a title": refused(
        "urchase orders",
        demand="",
        Orders="Open purchase orders|Item,Week,Qty|Nut,W2,10",
        Sheet2=DEMAND,
    ),
    "supply, firm production": refused(
        "Planned production", Planned_production_orders="Item,Week,Qty|Nut,W2,10"
    ),
    "floor, a reserve": refused("Reserve", items=items_with("Reserve (pcs)", 4, 5)),
    "floor, keep on hand": refused("Keep on hand", items=items_with("Keep on hand", 4, 5)),
    "floor, a share": refused("Safety stock %", items=items_with("Safety stock %", 4, 5)),
    "least lot, an order": refused(
        "Mindestbestellmenge", items=items_with("Mindestbestellmenge", 40, 50)
    ),
    "least lot, in hours": refused(
        "Min. run time (h)", items=items_with("Min. run time (h)", 4, 5)
    ),
    "multiple, a step": refused("Order increment", items=items_with("Order increment", 40, 50)),
    "multiple, a weight": refused("Batch weight", items=items_with("Batch weight (kg)", 40, 50)),
    "multiple, a setting": refused("Losgröße", Settings="Losgröße,40"),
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
    "open quantity, a balance due": means(
        demand=lines("Item,Week,Original qty,Balance due", "{i},{w},{twice},{q}")
    ),
    "dates, a request": means(
        capacity=DATED, demand=lines("Item,Booked,Required by,Qty", "{i},2027-02-01,{d},{q}")
    ),
    "dates, Dutch": means(
        capacity=DATED,
        demand=lines("Artikel,Orderdatum,Leverdatum,Aantal", "{i},2027-02-01,{d},{q}"),
    ),
    "first line only, Spanish": means(
        demand="Pedido,Cliente,Semana,Producto,Cantidad|1,X,W1,Nut,24|,,,Bolt,20"
        "|2,X,W2,Nut,36|3,X,W3,Nut,48|,,,Bolt,60"
    ),
    "returns, an RMA": means(
        BACK, demand=lines("Order type,Item,Week,Qty", "Standard,{i},{w},{q}", "RMA,Nut,W2,-6")
    ),
    "past due, late orders": means(OWED, plant=WIDE.format("Late orders", 7, 0)),
    "past due, a backlog in units": means(OWED, plant=WIDE.format("Backlog (units)", 7, 0)),
    "past due, Italian": means(OWED, plant=WIDE.format("Arretrato", 7, 0)),
    "packs, trays": means(
        items=items_with("Base UoM,Cans per tray", "CAN,12", "CAN,20"),
        demand="Item,Week,Qty,Sales UoM|Nut,W1,2,TRAY|Nut,W2,36,CAN|Nut,W3,4,TRAY"
        "|Bolt,W1,20,CAN|Bolt,W3,3,TRAY",
    ),
    "packs, a case size": means(
        items=items_with("Case size", 12, 20),
        demand="Item,Week,Qty,Unit|Nut,W1,2,cases|Nut,W2,36,units|Nut,W3,4,cases"
        "|Bolt,W1,20,units|Bolt,W3,3,cases",
    ),
    "rate, an output": means(
        items=f"{NO_TIMES},Hourly output|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, in seconds of capacity": means(
        {"unit_time": [2, 3]},
        items=f"{NO_TIMES},Speed (pcs per minute)|Nut,50,1,30|Bolt,60,2,20",
        capacity=MINUTES.replace("min", "sec"),
    ),
    "scale, times a thousand": means(THOUSANDS, demand=f'"Forecast × 1,000"||{DEMAND}'),
    "scale, German digits": means(THOUSANDS, demand=f"Bedarf in 1.000 Stück||{DEMAND}"),
    "money, turnover": means(
        demand=lines("Item,Week,Demand value,Demand volume", "{i},{w},{twice},{q}")
    ),
    "scenario, a factory": refused(
        "Factory", demand=lines("Factory,Item,Week,Qty", "A,{i},{w},{q}|B,{i},{w},{twice}")
    ),
    "stock, a limit": means(items=items_with("Stock limit", 300, 400)),
    "stock, a value alone": refused("Inventory (€)", items=items_with("Inventory (€)", 300, 400)),
    "stock, a file of depots": means(STOCK, depot="SKU,Pieces|Nut,10|Bolt,5"),
    "stock, French": means(STOCK, Stocks="Article,Qté disponible|Nut,10|Bolt,5"),
    "master data, holidays": means(
        plant=SEASONS.format(
            "Height (cm),Cost price,Easter,Summer,Christmas", "6,7,24,36,48", "12,13,20,0,60"
        )
    ),
    "period, a demand period": means(
        demand=lines("Item,Demand period,Demand quantity", "{i},{w},{q}")
    ),
    "capacity, a load": means(
        capacity=",W1,W2,W3|Capacity (h),500,500,500|Capacity (budget 2026),9,9,9".replace(
            "budget 2026", "previous plan"
        )
    ),
    "room, a silo": refused("Silo capacity", Silo_capacity="Week,Capacity (t)|W1,30|W2,30|W3,30"),
    "lost, a sale forgone": refused(
        "sale is lost", items=items_with("Backorder cost (sale is lost)", 4, 5)
    ),
    "supply, open POs": refused("Open POs", Open_POs="Item,Week,Qty|Nut,W2,10"),
    "floor, German": refused("Mindestbestand", items=items_with("Mindestbestand", 4, 5)),
    "least lot, a campaign": refused("Min campaign", items=items_with("Min campaign (t)", 40, 50)),
    "multiple, a pack": refused("Pack multiple", items=items_with("Pack multiple", 40, 50)),
    "harmless, an order book": means(
        demand=lines(
            "Order,Item,Week,Qty,Delivery address,Carrier,Incoterms,Lead time,Discount %",
            "S{n},{i},{w},{q},Street {n},DHL,DAP,{n},0",
        )
    ),
    "harmless, master data": means(
        items=items_with(
            "Net weight (g),Shelf,Category,Min temp,Last changed,Buyer",
            "5,A1,X,4,2027-01-04,Al",
            "6,B1,Y,2,2027-01-05,Bo",
        )
    ),
    "harmless, a calendar": means(
        Calendar="Week,Starts,Working days|W1,2027-03-01,5|W2,2027-03-08,5|W3,2027-03-15,4"
    ),
    "harmless, totals": means(
        demand="Item,W1,W2,W3,Total,Average,Share %|Nut,24,36,48,108,36,57|Bolt,20,0,60,80,27,43"
    ),
    "harmless, a cover sheet": means(
        Cover="Production plan|Prepared by,Ann|Version,3|Total demand,188"
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
