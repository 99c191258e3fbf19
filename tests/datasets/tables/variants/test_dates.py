"""Due dates, periods and headers on a first line only, in planners' own words."""

import pytest
from table_variants import (
    DATED,
    assert_as_meant,
    lines,
    means,
    refused,
)

VARIANTS = {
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
    "dates, a request": means(
        capacity=DATED, demand=lines("Item,Booked,Required by,Qty", "{i},2027-02-01,{d},{q}")
    ),
    "dates, Dutch": means(
        capacity=DATED,
        demand=lines("Artikel,Orderdatum,Leverdatum,Aantal", "{i},2027-02-01,{d},{q}"),
    ),
    "dates, that of the forecast": refused(
        "Forecast date", demand=lines("Forecast date,Item,Week,Qty", "2027-01-04,{i},{w},{q}")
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
    "first line only, Spanish": means(
        demand="Pedido,Cliente,Semana,Producto,Cantidad|1,X,W1,Nut,24|,,,Bolt,20"
        "|2,X,W2,Nut,36|3,X,W3,Nut,48|,,,Bolt,60"
    ),
    "a forgotten date": refused(
        "is empty", demand="Order no,Week,Item,Qty|1,W1,Nut,24|2,,Bolt,20|3,W2,Nut,36"
    ),
    "period, a demand week": means(demand=lines("SKU,Demand week,Demand units", "{i},{w},{q}")),
    "period, a compound": means(demand=lines("Artikel,Bedarfswoche,Bedarfsmenge", "{i},{w},{q}")),
    "period, a sales month": means(demand=lines("Product,Sales week,Sales volume", "{i},{w},{q}")),
    "period, a requirement date": means(
        capacity=DATED, demand=lines("Part,Requirements date,Requirements qty", "{i},{d},{q}")
    ),
    "period, a forecast period": means(
        demand=lines("Item,Forecast period,Forecast", "{i},{w},{q}")
    ),
    "period, Spanish": means(demand=lines("Producto,Semana de demanda,Demanda", "{i},{w},{q}")),
    "period, a planning bucket": means(
        demand=lines("Item,Planning period,Order qty", "{i},{w},{q}")
    ),
    "period, a demand day": means(
        capacity=DATED, demand=lines("Item,Demand (date),Demand (qty)", "{i},{d},{q}")
    ),
    "period, a demand period": means(
        demand=lines("Item,Demand period,Demand quantity", "{i},{w},{q}")
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
