"""Packs and rates, in planners' own words."""

import pytest
from table_variants import (
    MINUTES,
    NO_TIMES,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

VARIANTS = {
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
    "packs, a factor on the line": refused(
        "Conv.", demand=lines("Item,Week,Qty,Conv.", "{i},{w},{q},1", "Nut,W2,3,12")
    ),
    "packs, an unknown one beside units": refused(
        "FLAT", demand=lines("Item,Week,Qty,UoM", "{i},{w},{q},unit", "Nut,W2,3,flat")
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
    "rate, an output": means(
        items=f"{NO_TIMES},Hourly output|Nut,50,1,30|Bolt,60,2,20", capacity=MINUTES
    ),
    "rate, in seconds of capacity": means(
        {"unit_time": [2, 3]},
        items=f"{NO_TIMES},Speed (pcs per minute)|Nut,50,1,30|Bolt,60,2,20",
        capacity=MINUTES.replace("min", "sec"),
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
