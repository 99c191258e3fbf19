"""Columns and sheets that change no plan, in planners' own words."""

import pytest
from table_variants import (
    assert_as_meant,
    items_with,
    lines,
    means,
)

VARIANTS = {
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
    "harmless, codes of carriers and people": means(
        demand=lines("Item,Week,Qty,Ship via,Taken by", "{i},{w},{q},UPS,JM", "Nut,W2,0,TNT,AK")
    ),
    "harmless, unknown numbers in step with the quantity": means(
        demand=lines("Item,Week,Qty,Heft", "{i},{w},{q},{twice}")
    ),
    "harmless, round numbers that describe": means(
        items=items_with("Wattage,Revision,Teeth", "40,2,32", "60,3,48")
    ),
    "harmless, a sheet of dimensions": means(Dimensions="Item,Long,Wide|Nut,10,20|Bolt,30,40"),
}


@pytest.mark.parametrize("is_workbook", [False, True], ids=["csv", "xlsx"])
@pytest.mark.parametrize("name", VARIANTS)
def test_a_variant_is_read_as_meant_or_refused_with_its_cause(tmp_path, name, is_workbook):
    assert_as_meant(VARIANTS[name], tmp_path, is_workbook)
