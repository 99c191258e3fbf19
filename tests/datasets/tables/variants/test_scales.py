"""Scale words and money, in planners' own words."""

import pytest
from table_variants import (
    DEMAND,
    THOUSANDS,
    WIDE,
    assert_as_meant,
    lines,
    means,
    refused,
)

VARIANTS = {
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
    "scale, times a thousand": means(THOUSANDS, demand=f'"Forecast × 1,000"||{DEMAND}'),
    "scale, German digits": means(THOUSANDS, demand=f"Bedarf in 1.000 Stück||{DEMAND}"),
    "scale, a power of ten": means(THOUSANDS, demand=f"Demand (10^3 units)|{DEMAND}"),
    "money, German": means(demand=lines("Artikel,KW,Umsatz,Absatz", "{i},{w},{twice},{q}")),
    "money, a forecast": means(demand=lines("Item,Week,Forecast ($),Cases", "{i},{w},{twice},{q}")),
    "money, alone": refused("Demand (GBP)", demand=lines("Item,Week,Demand (GBP)", "{i},{w},{q}")),
    "money, a title": refused("in EUR", demand=f"Sales forecast in EUR|{DEMAND}"),
    "money, none in a pivot": means(demand=f"Details,Values|{DEMAND}"),
    "money, a second sheet": means(Sales_value="Item,W1,W2,W3|Nut,1,2,3|Bolt,4,5,6"),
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
    "money, turnover": means(
        demand=lines("Item,Week,Demand value,Demand volume", "{i},{w},{twice},{q}")
    ),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
