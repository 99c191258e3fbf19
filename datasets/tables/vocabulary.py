"""The words that planners put in headers and in the names of sheets."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from ..instance import PERIOD_FIELDS, Item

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
    "semaine, settimana | month, monat, mes, mois, mese | day, tag, quarter, order date",
    "year": "year, jahr, ano, annee, anno",
    "demand": "demand, forecast, requirement, mean demand, demand mean, expected demand, "
    "forecast qty, forecast quantity, demand qty, demand quantity, gross requirement, bedarf, "
    "nachfrage, prognose, demanda, demande, domanda, prevision | quantity, qty, order quantity, "
    "order qty, ordered, qty ordered, quantity ordered, open quantity, open qty, menge, "
    "bestellmenge, cantidad, quantite, quantita, quantidade | units, volume, sales, amount, pieces",
    "capacity": "capacity, available capacity, capacity available, available hours, "
    "hours available, available time, machine hours, line capacity, machine capacity, "
    "total capacity, max capacity, kapazitat, kapazitaet, capacidad, capacite, capacita, "
    "capacidade, capaciteit, capacities | cap, hours, available",
    "setup_cost": "setup cost, changeover cost, cost per setup, cost per changeover, fixed cost, "
    "ordering cost, order cost, rustkosten, ruestkosten, costo de preparacion, "
    "coste de preparacion, cout de lancement, costo di setup, custo de setup",
    "holding_cost": "holding cost, carrying cost, inventory cost, storage cost, stock cost, "
    "inventory holding cost, inventory carrying cost, unit holding cost, stock holding cost, "
    "holding, lagerkosten, lagerhaltungskosten, costo de almacenamiento, "
    "coste de almacenamiento, cout de stockage, costo di stoccaggio, custo de estoque",
    "unit_time": "unit time, time per unit, hours per unit, minutes per unit, seconds per unit, "
    "processing time, process time, production time, run time, cycle time, unit processing time, "
    "capacity per unit, capacity use, capacity usage, stuckzeit, stueckzeit, bearbeitungszeit, "
    "tiempo unitario, temps unitaire, tempo unitario",
    "setup_time": "setup time, changeover time, setup hours, changeover hours, setup minutes, "
    "changeover minutes, time per setup, rustzeit, ruestzeit, tiempo de preparacion, "
    "temps de reglage, temps de lancement, tempo di setup, tempo de setup",
    "unit_cost": "unit cost, production cost, variable cost, cost per unit, stuckkosten, "
    "stueckkosten, costo unitario, coste unitario, cout unitaire",
    "initial_inventory": "initial inventory, initial stock, opening stock, opening inventory, "
    "starting stock, starting inventory, beginning inventory, on hand, stock on hand, "
    "qty on hand, current stock, anfangsbestand, inventario inicial, stock inicial, stock initial "
    "| stock, inventory, bestand, lagerbestand",
    "demand_sd": "demand sd, demand std, demand std dev, demand standard deviation, sd, std, "
    "std dev, stdev, sigma, standard deviation, forecast error, forecast sd, standardabweichung",
    "demand_cv": "demand cv, cv, coefficient of variation, variationskoeffizient",
    "yield": "yield, yield rate, ausbeute, rendimiento, rendement",
    "service_level": "service level, target service level, service target, fill rate, "
    "target fill rate, servicegrad, nivel de servicio, taux de service",
    "service": "service, service measure",
    "backlog_cost": "backlog cost, backorder cost, shortage cost, backlogging cost, "
    "late cost, late penalty, lateness penalty, backlog penalty, backorder penalty, "
    "late delivery penalty, late delivery cost, lateness cost, "
    "fehlmengenkosten, verzugskosten, costo de faltante, "
    "coste de retraso, cout de retard",
    "demand_rate": "demand rate, usage rate, consumption rate, bedarfsrate",
    "production_rate": "production rate, run rate, output rate, produktionsrate",
    "final_inventory": "final inventory, closing stock, ending inventory, endbestand",
    "setup_time_cv": "setup time cv, changeover time cv, setup cv, changeover cv, cv setup time, "
    "rustzeit cv, ruestzeit cv",
    "max_lot": "max lot, max lot size, maximum lot, maximum lot size, lot size max, max batch, "
    "max batch size, maximum batch, maximum batch size, maximale losgrosse, max losgrosse, "
    "maximale losgroesse, lote maximo, lot maximum, lot maximal",
    "carry_over": "carry over, setup carry over, carry over allowed, allow carry over, "
    "linked lot sizes, rustubertrag, ruestuebertrag, rustzustandsubertragung",
    "overtime_cost": "overtime cost, cost of overtime, overtime rate, overtime price, ot cost, "
    "uberstundenkosten, ueberstundenkosten, costo de horas extra, coste de horas extra, "
    "cout des heures supplementaires",
    "overtime_limit": "overtime limit, max overtime, maximum overtime, overtime max, "
    "overtime available, available overtime, overtime capacity, ot limit, max uberstunden, "
    "maximale uberstunden, max horas extra, max heures supplementaires "
    "| overtime, uberstunden, ueberstunden, horas extra, heures supplementaires",
    "full_capacity_lots": "full capacity lots, all or nothing",
    "note": "note, comment, remark, bemerkung, kommentar, notiz, nota, comentario, commentaire",
}
REQUIRED = ("setup_cost", "holding_cost", "capacity")
CYCLIC_ONLY = ("demand_rate", "production_rate", "final_inventory")
SWITCHES = ("carry_over", "full_capacity_lots")
#: What belongs to the line, and to no item.
LINE_FIELDS = (*PERIOD_FIELDS, *SWITCHES, "service")
#: The sheets that have periods and no items.
LINE_ROLES = (*PERIOD_FIELDS, "overtime")
#: In these an empty cell means that there is none.
LIMITS = ("max_lot", "overtime_limit")
#: A plan made without these would look right and be wrong, so they are never merely left unused.
GUARDED_FIELDS = (*LIMITS, *SWITCHES, "overtime_cost", "setup_time_cv")
SHARES = ("yield", "service_level", "demand_cv", "setup_time_cv")
#: A larger demand_cv without a percent sign is far likelier a percentage than a share.
LARGEST_PLAIN_CV = 3
ITEM_FIELDS = (
    *(field.alias or name for name, field in Item.model_fields.items() if name != "name"),
    "demand_cv",
)
VALUE_FIELDS = (*ITEM_FIELDS, *LINE_FIELDS)
DEFAULT_FIELDS = (*LINE_FIELDS, *ITEM_FIELDS[1:], *CYCLIC_ONLY)
COLUMN_FIELDS = ("item", "period", "year", "demand", *DEFAULT_FIELDS, "ignore")

_TABLE_NAMES = {
    "items": "item, product, article, artikel, sku, part, material, master, item master, "
    "master data, stammdaten, produkte, producto, articulo, produit, cost",
    "demand": "order, order book, order line, sales order, auftrage, auftraege, bedarfe, pedido, "
    "commande",
    "overtime": "overtime, uberstunden, ueberstunden, horas extra, heures supplementaires",
    "settings": "setting, parameter",
    "help": "read me, instruction",
}
TIME_WORDS = {
    word: unit
    for unit, words in {
        "second": "s sec secs second seconds sek",
        "minute": "min mins minute minutes minuten",
        "hour": "h hr hrs hour hours hourly std stunde stunden horas heures",
        "shift": "shift shifts",
        "day": "d day days daily tag tage",
        "week": "wk week weeks weekly woche",
        "month": "month months monthly monat",
        "year": "yr year years yearly annum annual jahr",
    }.items()
    for word in words.split()
}
AMOUNT_WORDS = frozenset(
    re.split(" ", "unit units piece pieces pc pcs stk stuck case cases kg t l")
)
_UNIT_WORDS = AMOUNT_WORDS.union(
    TIME_WORDS,
    re.split(" ", "per pro je in a and each period setup changeover lot"),
    re.split(" ", "eur euro usd gbp chf pct percent"),
)
_CLOCK = "|".join(w for w, unit in TIME_WORDS.items() if unit in ("second", "minute", "hour"))
_SETUP = "set ?up|change ?over"
#: Headers in which only the unit says that they hold a time.
_TIMED = {
    "unit_time": f"({_CLOCK}) per ({'|'.join(sorted(AMOUNT_WORDS))})",
    "setup_time": f"({_SETUP})( in)? (?!std)({_CLOCK})|({_CLOCK}) per ({_SETUP})",
}
_SETUP_DEVIATION = "(setup|changeover)(time)?(sd|stdev|stddev|sigma|variance|(standard)?deviation)"
#: Without its spaces, "changeover time" holds the word too.
_OVERTIME = "(?<!change)(?<!carry)overtime"
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]|\{.*?\}")
_SUMMARY = re.compile(
    r"\b((sub|grand)?tota(l|ls|le|les|ux)|sum|suma|somme|(zwischen|gesamt)?summe|gesamt|insgesamt"
    r"|(gesamt)?ergebnis|average|avg|mean|mittelwert|durchschnitt|promedio|moyenne|итого)\b"
)
_HINTS = {
    "overtime_cost": f"({_OVERTIME}|ue?berstunde).*(cost|kost|rate|price|premium|pay)"
    f"|cost.*{_OVERTIME}",
    "overtime_limit": f"{_OVERTIME}|ue?berstunde",
    "carry_over": "carryover",
    "max_lot": "max(imum)?(lot|batch)|(lot|batch)(size)?(max|limit)",
    "setup_time_cv": f"(setup|changeover)time(cv|varia)|{_SETUP_DEVIATION}",
}


class Meaning(NamedTuple):
    field: str
    #: Of two headers for one field, the lower rank is read. -1 is the user's own choice.
    rank: int


def words_of(text: str) -> list[str]:
    """Lower case, without accents and signs."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def without_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", text)


def is_percentage(header: str) -> bool:
    return "%" in header or not {"pct", "percent"}.isdisjoint(words_of(header))


def is_setup_deviation(header: str) -> bool:
    return bool(re.search(_SETUP_DEVIATION, "".join(words_of(header[:200]))))


_MEANINGS = {
    "".join(words_of(header)) + plural: Meaning(field, rank)
    for plural in ("s", "")
    for field, ranks in SYNONYMS.items()
    for rank, headers in enumerate(ranks.split("|"))
    for header in headers.split(",")
}
_ROLES = {
    key: meaning.field
    for key, meaning in _MEANINGS.items()
    if meaning.field in (*PERIOD_FIELDS, *ITEM_FIELDS)
    and (meaning.rank == 0 or meaning.field == "initial_inventory")
} | {
    "".join(words_of(name)) + plural: role
    for role, names in _TABLE_NAMES.items()
    for name in names.split(",")
    for plural in ("s", "")
}


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    """The field that a header names, whatever unit follows it."""
    if len(header) > 200:
        return None
    meaning = _listed_meaning(header)
    if meaning and meaning.field == "demand_sd" and is_percentage(header):
        return meaning._replace(field="demand_cv")
    return meaning


def _listed_meaning(header: str) -> Meaning | None:
    if whole := _MEANINGS.get("".join(words_of(header))):
        return whole
    spaced = " ".join(words_of(header.replace("/", " per ")))
    for field, pattern in _TIMED.items():
        if re.fullmatch(pattern, spaced) and not re.search("[€$£¥₹]", header):
            return Meaning(field, 0)
    words = words_of(without_brackets(header))
    while words:
        if found := _MEANINGS.get("".join(words)):
            return found
        if words.pop() not in _UNIT_WORDS:
            break
    return None


def hinted_field(header: str) -> str | None:
    """The guarded field that an unknown header speaks of."""
    squashed = "".join(words_of(header[:200]))
    return next((field for field, hint in _HINTS.items() if re.search(hint, squashed)), None)


def misspelt_field(header: str) -> str | None:
    key = "".join(words_of(without_brackets(header[:200])))
    if len(key) <= 4 or is_setup_deviation(header):
        return None
    nearest = get_close_matches(key, _MEANINGS, n=5, cutoff=0.87)
    return next((_MEANINGS[name].field for name in nearest if _is_slip(key, name)), None)


def _is_slip(typed: str, known: str) -> bool:
    """A few letters can be a whole word, which changes the meaning."""
    lacks_cv = "cv" in known and "cv" not in typed and "vc" not in typed
    return not lacks_cv and not ("min" in typed and "max" in known)


def is_summary(name: str) -> bool:
    """Whether a name could be that of a total or an average."""
    return name in ("Σ", "∑", "Ø") or bool(_SUMMARY.search(name.casefold().replace("_", " ")))


def role_of(name: str) -> tuple[str | None, bool]:
    """What a sheet or file of this name holds, and whether the name says nothing else."""
    words = words_of(name)
    for length in range(min(len(words), 4), 0, -1):
        runs = ("".join(words[at : at + length]) for at in range(len(words) - length + 1))
        if roles := [_ROLES[run] for run in runs if run in _ROLES]:
            # "Item demand" holds demand.
            return min(roles, key=lambda role: role == "items"), length == len(words)
    return None, False


def nearest_name(name: str, known: list[str]) -> str:
    def loose(text: str) -> str:
        return unicodedata.normalize("NFKC", text).casefold().lstrip("0")

    spellings = {loose(each): each for each in known}
    return spellings[get_close_matches(loose(name), spellings, n=1, cutoff=0)[0]]
