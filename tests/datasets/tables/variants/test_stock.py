"""Opening stock, in planners' own words."""

import pytest
from table_variants import (
    STOCK,
    assert_as_meant,
    items_with,
    means,
    refused,
)

VARIANTS = {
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
    "stock, a limit": means(items=items_with("Stock limit", 300, 400)),
    "stock, a value alone": refused("Inventory (€)", items=items_with("Inventory (€)", 300, 400)),
    "stock, a file of depots": means(STOCK, depot="SKU,Pieces|Nut,10|Bolt,5"),
    "stock, French": means(STOCK, Stocks="Article,Qté disponible|Nut,10|Bolt,5"),
    "stock, available": means(STOCK, items=items_with("Available", 10, 5)),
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
    "another file, unknown numbers by item": refused("dump", dump="Code,Have|Nut,10|Bolt,5"),
    "another file, a dated count": refused("count", count_2027_02_26="Item,Qty|Nut,10|Bolt,5"),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
