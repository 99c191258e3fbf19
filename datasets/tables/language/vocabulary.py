"""Which headers mean which field, beyond those that the table of fields gives.

A header means a field if it is among the field's `SYNONYMS`, or if the senses of its words (see
`lexicon`) make one of the field's `PHRASES`. Any further word must be one that `FITS` the field.
"""

from ...model.fields import FIELDS, PERIOD_FIELDS, keys_of

#: Planners' further names for the instance's fields, after the last of that field's own.
_FURTHER = {"demand": "orders, pcs", "setup_cost": "cost per run, cost per production run"}
#: Each field's headers. Those after a bar count only where a table has none from before it.
SYNONYMS = {
    "item": "item, sku, item code, item id, item no, item number, item nr, product code, "
    "product id, product no, product number, part no, part number, material no, material number, "
    "article no, article number, artikelnummer, artikel nr, materialnummer, sku code, sku id "
    "| product, part, material, article, artikel, produkt, producto, articulo, produit, articolo, "
    "prodotto, produto | item name, product name, name, code, codigo, reference "
    "| id, description, bezeichnung",
    "period": "period, due date, delivery date, requirement date, required date, requested date, "
    "need date, ship date, due, liefertermin, lieferdatum, bedarfstermin, periode, periodo "
    "| date, datum, fecha, termin, week start, week starting, week commencing, week ending, bucket "
    "| week, wk, week no, week number, calendar week, cw, kw, woche, kalenderwoche, semana, "
    "semaine, settimana | month, monat, mes, mois, mese | day, tag, quarter",
    "year": "year, jahr, ano, annee, anno",
    **{key: spec.headers for key, spec in FIELDS.items()},
    **{key: f"{FIELDS[key].headers}, {more}" for key, more in _FURTHER.items()},
    "demand_cv": "demand cv, cv, coefficient of variation, variationskoeffizient",
    "demand_rate": "demand rate, usage rate, consumption rate, bedarfsrate",
    "production_rate": "production rate, run rate, output rate, produktionsrate",
    "final_inventory": "final inventory, closing stock, ending inventory, endbestand",
    "status": "status",
    "line_type": "type, mrp element",
    "uom": "uom, unit, base unit, einheit, basiseinheit, unidad, unite, unita, unidade, eenheid",
    "note": "note, comment, remark, bemerkung, kommentar, notiz, nota, comentario, commentaire",
}
#: The senses that together name a field, ranked by bars as above. The first field that fits counts.
PHRASES = {
    "item": "item code",
    "period": "target date, due date, due span, due, delivery date, delivery span, promised date, "
    "promised span, promised, delivery, demand date | plan date, date | demand span, plan span, "
    "sales span, "
    "span code, span opening, span closing, span | | entry date, order date, entry span, order "
    "span",
    "uom": "uom, sales unit code, quantity unit code",
    "pack_size": "box size, pack size, pallet size, box pack, box factor, pack factor, "
    "factor, pack quantity, box quantity, pallet quantity",
    "open_quantity": "open quantity, open unit, open piece, open balance, open order, open, "
    "balance due, balance delivery, quantity due",
    "delivered": "done",
    "past_due": "late, earlier",
    "returns": "return",
    "demand": "demand | quantity, code unit, code piece, code box, order unit, order piece, "
    "sales unit, sales piece, plan unit, "
    "plan piece, due unit, due piece, delivery unit, delivery piece, plan sales, order box, "
    "sales box, plan box",
    "initial_inventory": "opening stock, opening balance, opening quantity | stock, "
    "warehouse quantity, unrestricted",
    "capacity": "capacity, available clock, available time, line clock",
    "setup_cost": "setup cost",
    "holding_cost": "holding cost, warehouse cost, stock cost",
    "backlog_cost": "late cost",
    "setup_time": "setup time, setup clock",
    "production_rate": "rate, hourly",
    "unit_time": "production time, piece time, unit time",
    "status": "status",
    "line_type": "type",
}
#: These are known by their senses whatever else the header says, since to miss one is worse.
TELLTALES = {
    "lost_sale_cost": "lost sales, lost demand, lost cost, lost shortage, lost order, lost money, "
    "lost unit, lost late, lost currency",
    "storage_limit": "warehouse capacity, warehouse space, warehouse maximum, stock capacity, "
    "stock space, pallet space, maximum total stock, warehouse size, maximum space, "
    "available space, space capacity, location capacity",
    "safety_stock": "safety stock, minimum stock, target stock, minimum balance, safety quantity, "
    "safety balance, safety unit, safety span, safety piece, minimum cover, target cover, "
    "due cover, safety cover",
    "max_stock": "maximum stock, maximum balance",
    "final_inventory": "closing stock",
    "lot_multiple": "multiple lot, multiple order, multiple quantity, multiple production, "
    "multiple pack, multiple box, multiple pallet, multiple unit, fixed lot, whole lot, whole "
    "pallet, "
    "whole box, whole pack",
    "min_lot": "moq, minimum lot, minimum order, minimum quantity, minimum production",
    "shelf_life": "life",
    "receipts": "supply, purchase order, purchase quantity, open purchase, purchase due, "
    "supplier order, supplier delivery, plan delivery supplier",
}
#: And these only by a header that says nothing else.
LONE_TELLTALES = {
    "safety_stock": "safety",
    "lot_multiple": "multiple, lot size, lot quantity, lot per unit, lot per piece",
    "lost_sale_cost": "lost",
}
_AMOUNT = "unit piece box pack pallet measure container scale per item quantity"
_MONEY = f"{_AMOUNT} cost currency cent money percent average span year clock time fixed total"
_MONEY += " production rate"
_TIME = f"{_AMOUNT} clock time shift span line production fixed total average plan"
_ORDERED = f"{_AMOUNT} order sales customer demand"
#: The senses that a header may have besides those that name its field. Fillers fit all fields.
FITS = {
    "item": "code descriptive type",
    "period": "date span year code opening closing due delivery promised plan customer",
    "uom": "unit order sales stock quantity item",
    "pack_size": f"{_AMOUNT} size fixed uom",
    "open_quantity": f"{_ORDERED} delivery balance due production",
    "delivered": f"{_ORDERED} date total",
    "past_due": f"{_ORDERED} open opening delivery due total past span",
    "returns": f"{_ORDERED} plan stock",
    "demand": f"{_ORDERED} span year plan due delivery promised total average code closing",
    "initial_inventory": f"{_AMOUNT} opening available unrestricted balance warehouse total "
    "date span",
    "capacity": f"{_TIME} available maximum year site",
    "setup_cost": f"{_MONEY} setup lot order line",
    "holding_cost": f"{_MONEY} holding warehouse stock closing",
    "unit_cost": _MONEY,
    "backlog_cost": f"{_MONEY} late shortage delivery order",
    "setup_time": f"{_TIME} setup lot",
    "unit_time": f"{_TIME} rate capacity",
    "production_rate": f"{_TIME} rate hourly year capacity maximum",
    "demand_rate": f"{_TIME} rate year",
    "max_lot": f"{_TIME} lot",
    "status": "order line item delivery sales code stock",
    "line_type": "order line entry demand sales code stock",
}
#: What fits a field that is not listed above.
FITS_OTHERS = f"{_MONEY} {_TIME} target"
#: Other fields may have unknown words in brackets. In these, such a word often changes the meaning.
STRICT_FIELDS = ("initial_inventory", "backlog_cost", "max_lot")
#: The field that a header with such a sense may well be about, if it is not understood.
RESEMBLANCES = {
    "setup_cost": "setup cost, setup currency",
    "holding_cost": "holding, stock cost, warehouse cost",
    "backlog_cost": "late cost, shortage, late currency",
    "setup_time": "setup",
    "initial_inventory": "stock, opening balance, opening quantity, available quantity, balance",
    "past_due": "late",
    "returns": "return",
    "capacity": "capacity, downtime, available, line clock",
    "unit_time": "rate clock, rate production, rate line, hourly, production time, per clock, "
    "clock, time",
    "yield": "scrap",
    "max_lot": "maximum quantity, maximum production, maximum order, maximum unit",
    "safety_stock": "safety",
    "lot_multiple": "multiple, lot",
    "min_lot": "minimum",
    "max_stock": "maximum",
    "lost_sale_cost": "lost",
    "storage_limit": "space",
    "demand": "demand, quantity, order unit, order piece, plan unit, sales unit, open, done, "
    "later, earlier",
    "receipts": "plan production",
}


def _counting(*units: str) -> tuple[str, ...]:
    return tuple(key for key, spec in FIELDS.items() if spec.unit in units)


#: Demand is required too, but a table without it is no plant at all.
REQUIRED = tuple(
    key
    for key in (*keys_of("item"), *keys_of("instance"))
    if FIELDS[key].is_required and key != "demand"
)
CYCLIC_ONLY = ("demand_rate", "production_rate", "final_inventory")
SWITCHES, CHOICES = keys_of("instance", "switch"), keys_of("instance", "choice")
#: The numbers that hold for the whole plant and all periods.
LINE_NUMBERS = tuple(
    k for k in keys_of("instance") if k not in (*PERIOD_FIELDS, *SWITCHES, *CHOICES)
)
#: What belongs to the line, and to no item.
LINE_FIELDS = (*PERIOD_FIELDS, *SWITCHES, *CHOICES, *LINE_NUMBERS)
#: The sheets that have periods and no items.
LINE_ROLES = (*PERIOD_FIELDS, "overtime")
#: In these an empty cell means that there is none.
LIMITS = tuple(key for key, spec in FIELDS.items() if spec.is_limit)
#: A plan made without these would look right and be wrong, so they are never merely left unused.
GUARDED_FIELDS = (*LIMITS, *SWITCHES, "overtime_cost", "setup_time_cv")
SHARES = (*_counting("share"), "demand_cv")
#: A larger demand_cv without a percent sign is far likelier a percentage than a share.
LARGEST_PLAIN_CV = 3
ITEM_FIELDS = (*keys_of("item"), "demand_cv")
VALUE_FIELDS = (*ITEM_FIELDS, *LINE_FIELDS)
#: What planners ask for and no instance can hold yet. A table that gives one is refused. A name
#: leaves this list by itself once the table of fields has it, and is then read as any field.
UNMODELLED = {
    field: meaning
    for field, meaning in {
        "min_lot": "a minimum lot",
        "lot_multiple": "a fixed lot size or a lot multiple",
        "safety_stock": "a safety stock",
        "max_stock": "a ceiling on an item's stock",
        "final_inventory": "a stock that must be left at the end",
        "storage_limit": "a limit on the room in the warehouse",
        "receipts": "supply that arrives, such as purchase orders",
        "lost_sale_cost": "demand that is lost when it is not met in time",
        "shelf_life": "a shelf life",
    }.items()
    if field not in VALUE_FIELDS
}
#: These are read all the same, because a plant in which they cannot bind may be planned.
MAY_BE_IDLE = tuple(field for field in ("max_stock", "shelf_life") if field in UNMODELLED)
#: Quantities that are folded into the demand.
NETTED = ("past_due", "returns")
#: Numbers that are no field of an instance, and are converted into one.
CONVERTED = (*NETTED, "production_rate")
#: The columns that say how much of an order line is left.
PROGRESS_FIELDS = ("open_quantity", "delivered")
#: The columns that say how to take the other cells of their row.
ROW_FIELDS = (*PROGRESS_FIELDS, "status", "line_type", "uom", "pack_size")
#: What holds at the start of the plan, whatever date stands beside it.
OPENING_FIELDS = ("initial_inventory", "past_due")
#: The fields whose tables may have several rows for an item, which add up.
ADDITIVE_FIELDS = (*OPENING_FIELDS, "returns")
#: Every field that becomes a series.
READ_FIELDS = (*VALUE_FIELDS, *CONVERTED, *MAY_BE_IDLE)
#: Those that count units of an item, and those that hold for one unit.
QUANTITIES = (*_counting("quantity"), "past_due", "returns", "max_stock")
PER_UNIT = _counting("money per unit", "time per unit")
#: The times that are brought into the unit of capacity. Overtime follows them.
TIMES = tuple(key for key in _counting("time") if key != "overtime_limit") + _counting(
    "time per unit"
)
DEFAULT_FIELDS = (*LINE_FIELDS, *(key for key in ITEM_FIELDS if key != "demand"), *CYCLIC_ONLY)
COLUMN_FIELDS = (
    "item",
    "period",
    "year",
    "demand",
    *DEFAULT_FIELDS,
    *NETTED,
    *ROW_FIELDS,
    "ignore",
)

TABLE_NAMES = {
    "items": "item, product, article, artikel, sku, part, material, master, item master, "
    "master data, stammdaten, produkte, producto, articulo, produit, cost",
    "demand": "order, order book, order line, sales order, auftrage, auftraege, bedarfe, pedido, "
    "commande",
    "overtime": "overtime, uberstunden, ueberstunden, horas extra, heures supplementaires",
    "settings": "setting, parameter, option, constant, config, einstellungen, parametro, "
    "parametre, parametri",
    "help": "read me, instruction",
}
TIME_WORDS = {
    word: unit
    for unit, words in {
        "second": "s sec secs second seconds sek sekunde sekunden segundo segundos "
        "seconde secondes secondi",
        "minute": "min mins minute minutes minuten minuto minutos minuti minuut",
        "hour": "h hr hrs hour hours hourly std stunde stunden hora horas heure heures ora ore uur "
        "uren uph pph horaire oraria horaria",
        "shift": "shift shifts schicht schichten turno turnos",
        "day": "d day days daily tag tage dia dias jour jours giorno giorni dag dagen",
        "week": "wk week weeks weekly woche wochen semana semanas semaine semaines settimana",
        "month": "month months monthly monat monate mes meses mois mese mesi maand",
        "year": "yr year years yearly annum annual jahr jahres ano anual annee annuel anno jaar",
    }.items()
    for word in words.split()
}
