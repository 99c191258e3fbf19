"""The table of fields: everything that an item or an instance can say about a plant.

Validation, arrays, the fingerprint, spreadsheets, exported rules and the manual all read this
table. A method refuses a field in use until it declares that it honours it.
"""

from typing import Annotated, Literal, get_args

from pydantic import ConfigDict, Field

from ..record import Amount, Record
from .field_types import About, Label, Level, PerPeriod, Switch, Yield, specs_of

Service = Literal["cycle_fill_rate", "fill_rate", "delta", "no_stockout"]
SERVICES: tuple[Service, ...] = get_args(Service)


class ItemFields(Record):
    model_config = ConfigDict(populate_by_name=True)

    name: Label = ""
    demand: Annotated[
        PerPeriod,
        About(
            "The units that are due by the end of the period.",
            unit="quantity",
            headers="demand, forecast, requirement, mean demand, demand mean, expected demand, "
            "forecast qty, forecast quantity, demand qty, demand quantity, gross "
            "requirement, bedarf, nachfrage, prognose, demanda, demande, domanda, "
            "prevision | quantity, qty, order quantity, order qty, ordered, qty ordered, "
            "quantity ordered, menge, bestellmenge, cantidad, quantite, quantita, "
            "quantidade | units, pieces, stuck, stueck, unidades, unites, pezzi, stuks, "
            "cases, boxes, cartons | volume, sales, amount",
        ),
    ]
    setup_cost: Annotated[
        PerPeriod,
        About(
            "The cost of one setup. Every lot needs a setup, unless one is carried over.",
            unit="money",
            headers="setup cost, changeover cost, cost per setup, cost per changeover, fixed "
            "cost, ordering cost, order cost, rustkosten, ruestkosten, costo de "
            "preparacion, coste de preparacion, cout de lancement, costo di setup, custo "
            "de setup",
        ),
    ]
    holding_cost: Annotated[
        PerPeriod,
        About(
            "The cost of one unit in stock at the end of the period.",
            unit="money per unit",
            headers="holding cost, carrying cost, inventory cost, storage cost, stock cost, "
            "inventory holding cost, inventory carrying cost, unit holding cost, stock "
            "holding cost, holding, lagerkosten, lagerhaltungskosten, costo de "
            "almacenamiento, coste de almacenamiento, cout de stockage, costo di "
            "stoccaggio, custo de estoque",
        ),
    ]
    unit_cost: Annotated[
        PerPeriod,
        About(
            "The cost of making one unit.",
            unit="money per unit",
            headers="unit cost, production cost, variable cost, cost per unit, stuckkosten, "
            "stueckkosten, costo unitario, coste unitario, cout unitaire",
        ),
    ] = 0.0
    unit_time: Annotated[
        Amount,
        About(
            "The capacity that one unit takes.",
            unit="time per unit",
            headers="unit time, time per unit, hours per unit, minutes per unit, seconds per "
            "unit, processing time, process time, production time, run time, cycle time, "
            "unit processing time, capacity per unit, capacity use, capacity usage, "
            "stuckzeit, stueckzeit, bearbeitungszeit, tiempo unitario, temps unitaire, "
            "tempo unitario",
        ),
    ] = 1.0
    setup_time: Annotated[
        Amount,
        About(
            "The capacity that one setup takes.",
            unit="time",
            headers="setup time, changeover time, setup hours, changeover hours, setup minutes, "
            "changeover minutes, time per setup, rustzeit, ruestzeit, tiempo de "
            "preparacion, temps de reglage, temps de lancement, tempo di setup, tempo de "
            "setup",
        ),
    ] = 0.0
    initial_inventory: Annotated[
        Amount,
        About(
            "The stock before the first period.",
            unit="quantity",
            headers="initial inventory, initial stock, opening stock, opening inventory, starting "
            "stock, starting inventory, beginning inventory, on hand, stock on hand, qty "
            "on hand, current stock, anfangsbestand, inventario inicial, stock inicial, "
            "stock initial, actual stock, stock actual, inventario actual, istbestand | "
            "stock, inventory, bestand, lagerbestand",
        ),
    ] = 0.0
    demand_sd: Annotated[
        PerPeriod,
        About(
            "The standard deviation of demand, which is then normal with `demand` as its mean.",
            unit="quantity",
            headers="demand sd, demand std, demand std dev, demand standard deviation, sd, std, "
            "std dev, stdev, sigma, standard deviation, forecast error, forecast sd, "
            "standardabweichung",
        ),
    ] = 0.0
    yield_: Annotated[
        Yield,
        About(
            "The chance that a unit comes out good, such as 0.98.",
            unit="share",
            headers="yield, yield rate, ausbeute, rendimiento, rendement",
        ),
    ] = 1.0
    service_level: Annotated[
        Level | None,
        About(
            "The service that the item must reach under random demand or yield, such as 0.95.",
            unit="share",
            headers="service level, target service level, service target, fill rate, target fill "
            "rate, servicegrad, nivel de servicio, taux de service",
        ),
    ] = None
    backlog_cost: Annotated[
        PerPeriod,
        About(
            "The cost of one unit that is late at the end of the period. Certain demand "
            "may be late only for an item that has this cost, and must be met by the last "
            "period.",
            unit="money per unit",
            headers="backlog cost, backorder cost, shortage cost, backlogging cost, late cost, "
            "late penalty, lateness penalty, backlog penalty, backorder penalty, late "
            "delivery penalty, late delivery cost, lateness cost, fehlmengenkosten, "
            "verzugskosten, costo de faltante, coste de retraso, cout de retard",
        ),
    ] = 0.0
    setup_time_cv: Annotated[
        Annotated[Amount, Field(le=10)],
        About(
            "The standard deviation of a random setup time, as a share of `setup_time`. "
            "It is at most 10, and needs an `overtime_cost`.",
            unit="share",
            headers="setup time cv, changeover time cv, setup cv, changeover cv, cv setup time, "
            "rustzeit cv, ruestzeit cv",
        ),
    ] = 0.0
    max_lot: Annotated[
        PerPeriod | None,
        About(
            "The most units that the period may make.",
            unit="quantity",
            headers="max lot, max lot size, maximum lot, maximum lot size, lot size max, max "
            "batch, max batch size, maximum batch, maximum batch size, maximale "
            "losgrosse, max losgrosse, maximale losgroesse, lote maximo, lot maximum, lot "
            "maximal",
            is_limit=True,
        ),
    ] = None
    interruption_chance: Annotated[
        Annotated[Amount, Field(le=0.5)],
        About(
            "The chance at each unit that the process goes wrong and the rest of the lot is lost, "
            "such as 0.001. It is at most 0.5, and only policies honour it.",
            unit="share",
            headers="interruption chance, interruption probability, chance of interruption, "
            "probability of interruption",
        ),
    ] = 0.0
    max_wait: Annotated[
        Annotated[Amount, Field(le=10_000)],
        About(
            "The whole number of periods that demand may wait and still count as served. "
            "It needs a `service_level`.",
            unit="none",
            headers="max wait, maximum wait, max waiting time, maximum waiting time, max wait "
            "periods, maximale wartezeit, max wartezeit",
        ),
    ] = 0.0


class InstanceFields(Record):
    name: Label = "instance"
    periods: tuple[Label, ...] | None = None
    capacity: Annotated[
        PerPeriod,
        About(
            "The time that the resource has in the period.",
            unit="time",
            headers="capacity, available capacity, capacity available, available hours, hours "
            "available, available time, machine hours, line capacity, machine capacity, "
            "total capacity, max capacity, kapazitat, kapazitaet, capacidad, capacite, "
            "capacita, capacidade, capaciteit, capacities | cap, hours, available",
        ),
    ]
    service: Annotated[
        Service,
        About(
            "What the items' service levels measure.",
            unit="none",
            headers="service, service measure",
        ),
    ] = "cycle_fill_rate"
    carry_over: Annotated[
        Switch,
        About(
            "Whether one item may keep its setup from each period into the next.",
            unit="none",
            headers="carry over, setup carry over, carry over allowed, allow carry over, linked "
            "lot sizes, rustubertrag, ruestuebertrag, rustzustandsubertragung",
        ),
    ] = False
    overtime_cost: Annotated[
        PerPeriod | None,
        About(
            "The cost of one unit of time beyond capacity. Without this cost there is no overtime.",
            unit="money per time",
            headers="overtime cost, cost of overtime, overtime rate, overtime price, ot cost, "
            "uberstundenkosten, ueberstundenkosten, costo de horas extra, coste de horas "
            "extra, cout des heures supplementaires",
        ),
    ] = None
    overtime_limit: Annotated[
        PerPeriod | None,
        About(
            "The most overtime that the period may plan. It needs an `overtime_cost`.",
            unit="time",
            headers="overtime limit, max overtime, maximum overtime, overtime max, overtime "
            "available, available overtime, overtime capacity, ot limit, max uberstunden, "
            "maximale uberstunden, max horas extra, max heures supplementaires | "
            "overtime, uberstunden, ueberstunden, horas extra, heures supplementaires",
            is_limit=True,
        ),
    ] = None
    full_capacity_lots: Annotated[
        Switch,
        About(
            "Whether every lot, with its setup, must fill its period. This is for one "
            "item with certain demand and no overtime.",
            unit="none",
            headers="full capacity lots, all or nothing",
        ),
    ] = False


#: Every field by the key that files use for it.
FIELDS = specs_of(InstanceFields, "instance") | specs_of(ItemFields, "item")


def keys_of(owner: str, kind: str | None = None) -> tuple[str, ...]:
    """The keys of the fields of "item" or "instance", or only of those of one kind."""
    return tuple(k for k, f in FIELDS.items() if f.owner == owner and kind in (None, f.kind))


#: The fields of an item, and those of the instance, that hold a value for each period.
PER_PERIOD_FIELDS, PERIOD_FIELDS = keys_of("item", "per period"), keys_of("instance", "per period")
