"""Layouts and capacities, in planners' own words."""

import pytest
from table_variants import (
    CAPACITY,
    COSTS,
    DATED,
    DEMAND,
    ITEMS,
    ONE,
    SEASONS,
    STOCK,
    WIDE,
    assert_as_meant,
    items_with,
    lines,
    means,
    refused,
)

VARIANTS = {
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
    "parameters, in long form": refused(
        "Parameters", Parameters="Item,Parameter,Value|Nut,Opening stock,10|Bolt,Opening stock,5"
    ),
    "parameters, harmless": means(
        Settings="Currency,EUR|Planner,Ann|Horizon (weeks),3|Plant,1000|Version,2"
        "|Interest rate,8%|Hours per shift,8"
    ),
    "parameters, with no gap": means(
        STOCK, capacity="", Assumptions="Capacity,500|Product,Initial stock|Nut,10|Bolt,5"
    ),
    "parameters, a capacity table": means(capacity="", Parameters=f"Planner,Ann||{CAPACITY}"),
    "parameters, all the items": means(items="", capacity="", Parameters=f"Capacity,500||{ITEMS}"),
    "parameters, items without a header": refused("Nut", settings="Opening stock|Nut,10|Bolt,5"),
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
    "master data, holidays": means(
        plant=SEASONS.format(
            "Height (cm),Cost price,Easter,Summer,Christmas", "6,7,24,36,48", "12,13,20,0,60"
        )
    ),
    "one item, across": means(
        ONE,
        plant="Month,Jan,Feb,Mar|Demand,24,36,48|Setup cost,50,50,50|Holding cost,1,1,1"
        "|Capacity,500,500,500",
    ),
    "one item, with settings": means(
        ONE, plant="Rüstkosten,50|Lagerkosten,1|Kapazität,500||Woche,Bedarf|1,24|2,36|3,48"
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
    "capacity, booked": refused(
        "booked", capacity=",W1,W2,W3|Capacity,500,500,500|Capacity already booked,9,9,9"
    ),
    "capacity, a note of shifts": means(
        capacity=",W1,W2,W3|Capacity (h),500,500,500|Capacity (shifts),10,10,10"
    ),
    "capacity, in money": means(
        capacity="Week,Capacity,Capacity cost (EUR)|W1,500,70|W2,500,80|W3,500,90"
    ),
    "capacity, a share in use": refused(
        "Capacity (%)", capacity="Week,Capacity (h),Capacity (%)|W1,500,70|W2,500,80|W3,500,90"
    ),
    "capacity, in 2026": means(capacity=",W1,W2,W3|Capacity,500,500,500|Hours worked 2026,9,9,9"),
    "capacity, a comment": means(
        capacity=",W1,W2,W3|Available hours,500,500,500|Working days,5,5,4|Operators,3,3,3"
    ),
    "capacity, a load": means(
        capacity=",W1,W2,W3|Capacity (h),500,500,500|Capacity (budget 2026),9,9,9".replace(
            "budget 2026", "previous plan"
        )
    ),
    "capacity, unknown numbers beside it": refused(
        "Booked", capacity="Week,Capacity,Booked|W1,500,90|W2,500,0|W3,500,40"
    ),
    "an export of orders": means(
        capacity=DATED,
        demand=lines(
            "Sales order,Line,Customer PO,Customer,Ship-to,Item,Description,Order date"
            ",Due date,Qty,UoM,Unit price,Amount,Currency,Sales rep,Priority",
            "S{n},{n}0,77{n},C{n},T{n},{i},A {i},2027-02-01,{d},{q},EA,2,{twice},EUR,R{n},{n}",
        ),
    ),
    "items called SKU 1 and more": means(
        items=ITEMS.replace("Nut", "Item").replace("Bolt", "Item B"),
        demand="Period,Item,Item B|1,24,20|2,36,0|3,48,60",
    ),
    "items called Material X": means(
        {"unit_time": [1, 1], "setup_cost": [[50] * 3] * 2, "holding_cost": [[1] * 3] * 2},
        plant="Setup cost,50|Holding cost,1||Month,Product (A),Product (B),Capacity"
        "|Jan,24,20,500|Feb,36,0,500|Mar,48,60,500",
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
