"""Things that no plan can honour yet, in planners' own words."""

import pytest
from table_variants import (
    CAPACITY,
    DEMAND,
    WIDE,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

VARIANTS = {
    "room, a setting": refused("Storage space", Settings="Storage space (pallets),40"),
    "room, a column": refused(
        "Lagerkapazität", capacity="Week,Capacity,Lagerkapazität|W1,500,70|W2,500,70|W3,500,70"
    ),
    "room, a row": refused(
        "Max stock",
        plant=WIDE.format("Colour", "red", "blue") + "|Max stock (all items),,,,,30,30,30",
    ),
    "room, a cold store": refused(
        "Cold room",
        capacity="",
        Settings="Line capacity,500",
        Cold_room="Week,Capacity|W1,30|W2,30|W3,30",
    ),
    "room, shelves": refused("Shelf space", Settings="Shelf space,40"),
    "room, Spanish": refused("Capacidad del almacén", Settings="Capacidad del almacén,40"),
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
    "room, a silo": refused("Silo capacity", Silo_capacity="Week,Capacity (t)|W1,30|W2,30|W3,30"),
    "room, the only capacity": refused("Warehouse", capacity=None, Warehouse=CAPACITY),
    "room, an unknown setting": refused("Shed", settings="Shed,90"),
    "lost, German": refused(
        "entgangener", items=items_with("Fehlmengenkosten (entgangener Umsatz)", 4, 5)
    ),
    "lost, a setting": refused(
        "lost", items=items_with("Shortage cost", 4, 5), Settings="Unmet demand,lost"
    ),
    "lost, unknown words": refused(
        "walks away", items=items_with("Shortage cost (buyer walks away)", 4, 5)
    ),
    "lost, a penalty": refused(
        "Penalty per unit not sold", items=items_with("Penalty per unit not sold", 4, 5)
    ),
    "lost, no backorders": refused(
        "Backorders allowed",
        items=items_with("Shortage cost", 4, 5),
        Settings="Backorders allowed,no",
    ),
    "lost, a stockout": refused("Stockout cost", items=items_with("Stockout cost", 4, 5)),
    "lost, a margin": refused("Lost margin", items=items_with("Lost margin per unit", 4, 5)),
    "lost, no backorder": refused(
        "no backorders", items=items_with("Shortage cost (no backorders)", 4, 5)
    ),
    "lost, French": refused("vente perdue", items=items_with("Coût de vente perdue", 4, 5)),
    "lost, a sale forgone": refused(
        "sale is lost", items=items_with("Backorder cost (sale is lost)", 4, 5)
    ),
    "lost, in a note": refused(
        "lost", items=items_with("Shortage cost", 4, 5), notes="Orders that we cannot fill are lost"
    ),
    "supply, a sheet": refused("Inbound", Inbound="Item,Week,Qty|Nut,W2,10"),
    "supply, a type": refused(
        "Purchase",
        demand=lines("Type,Item,Week,Qty", "Sales order,{i},{w},{q}", "Purchase order,Nut,W2,6"),
    ),
    "supply, a column": refused("In transit", items=items_with("In transit", 4, 0)),
    "supply, German": refused("Lieferant", Bestellungen="Lieferant,Artikel,KW,Menge|X,Nut,W2,10"),
    "supply, as the better name": refused(
        "Supplier", demand="", Orders="Supplier,Item,Week,Qty|X,Nut,W2,10", Sheet2=DEMAND
    ),
    "supply, deliveries": refused("deliveries", Expected_deliveries="Item,Week,Qty|Nut,W2,10"),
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
    "supply, open POs": refused("Open POs", Open_POs="Item,Week,Qty|Nut,W2,10"),
    "floor, French": refused("Stock de sécurité", items=items_with("Stock de sécurité", 4, 5)),
    "floor, abbreviated": refused("Min. inv.", items=items_with("Min. inv.", 4, 5)),
    "floor, of zero": means(items=items_with("Buffer stock", 0, 0)),
    "floor, SS": refused("SS", items=items_with("SS", 4, 5)),
    "floor, days": refused(
        "Days of cover required", items=items_with("Days of cover required", 4, 5)
    ),
    "floor, at the end": refused(
        "Closing inventory target", items=items_with("Closing inventory target", 4, 5)
    ),
    "floor, a reserve": refused("Reserve", items=items_with("Reserve (pcs)", 4, 5)),
    "floor, keep on hand": refused("Keep on hand", items=items_with("Keep on hand", 4, 5)),
    "floor, a share": refused("Safety stock %", items=items_with("Safety stock %", 4, 5)),
    "floor, German": refused("Mindestbestand", items=items_with("Mindestbestand", 4, 5)),
    "floor, base stock": refused("Base stock", items=items_with("Base stock", 12, 7)),
    "least lot, Spanish": refused("Lote mínimo", items=items_with("Lote mínimo", 40, 50)),
    "least lot, a run": refused("Shortest run", items=items_with("Shortest run (units)", 40, 50)),
    "least lot, Dutch": refused(
        "Minimale seriegrootte", items=items_with("Minimale seriegrootte", 40, 50)
    ),
    "least lot, at least": refused("Make at least", items=items_with("Make at least", 40, 50)),
    "least lot, an order": refused(
        "Mindestbestellmenge", items=items_with("Mindestbestellmenge", 40, 50)
    ),
    "least lot, in hours": refused(
        "Min. run time (h)", items=items_with("Min. run time (h)", 4, 5)
    ),
    "least lot, a campaign": refused("Min campaign", items=items_with("Min campaign (t)", 40, 50)),
    "least lot, by weight": refused(
        "Minimum batch weight", items=items_with("Minimum batch weight", 42, 57)
    ),
    "least lot, only by its numbers": refused("Threshold", items=items_with("Threshold", 50, 75)),
    "multiple, rounding": refused("Rounding value", items=items_with("Rounding value", 40, 50)),
    "multiple, a batch": refused("Batch qty", items=items_with("Batch qty", 40, 50)),
    "multiple, full pallets": refused(
        "Full pallets only",
        items=items_with("Units per pallet,Full pallets only", "40,yes", "50,yes"),
    ),
    "multiple, a kettle": refused("Kettle size", items=items_with("Kettle size (units)", 40, 50)),
    "multiple, made in": refused(
        "Made in multiples of", items=items_with("Made in multiples of", 40, 50)
    ),
    "multiple, a step": refused("Order increment", items=items_with("Order increment", 40, 50)),
    "multiple, a weight": refused("Batch weight", items=items_with("Batch weight (kg)", 40, 50)),
    "multiple, a setting": refused("Losgröße", Settings="Losgröße,40"),
    "multiple, a pack": refused("Pack multiple", items=items_with("Pack multiple", 40, 50)),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
