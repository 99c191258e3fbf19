"""What the status of an order line or of a stock says."""

import re

from .words import squashed, words_of

_STATES = {
    "open": "work attente "
    "won open backlog new released confirmed approved active firm firmed booked entered "
    "accepted scheduled planned pending outstanding unshipped undelivered backorder backordered "
    "late overdue due progress process processing production picking picked allocated awaiting "
    "created offen neu freigegeben bestatigt bestaetigt aktiv bearbeitung arbeit angelegt erfasst "
    "abierto abierta pendiente confirmado confirmada liberado curso ouvert ouverte cours confirme "
    "confirmee livrer aperto confermato aberto pendente openstaand bevestigd available "
    "unrestricted free frei ok sale live ordered unfulfilled waiting ready acknowledged placed "
    "current todo wip started unfilled",
    "partial": "partial partially partly part teilgeliefert teillieferung teilweise parcial "
    "parcialmente partiel partielle partiellement parziale parzialmente deels",
    "finished": "inactive supplied "
    "lost declined sent archived delivered shipped dispatched despatched invoiced "
    "billed closed complete completed done finished fulfilled cancelled canceled deleted rejected "
    "void voided withdrawn geliefert ausgeliefert versandt versendet erledigt abgeschlossen "
    "geschlossen fakturiert berechnet storniert storno geloscht abgesagt entregado entregada "
    "enviado servido cerrado cerrada facturado cancelado cancelada anulado anulada completado "
    "livre livree expedie expediee solde soldee cloture cloturee clos ferme facture facturee "
    "annule annulee termine terminee consegnato evaso spedito chiuso fatturato annullato entregue "
    "fechado faturado geleverd verzonden gesloten afgesloten gefactureerd geannuleerd cancel "
    "collected received posted filled issued settled gone",
    "held": "blocked quarantine quarantined damaged expired scrap scrapped gesperrt bloqueado "
    "cuarentena bloque bloccato geblokkeerd",
    "not": "not un nicht no non pas sin niet nao to awaiting zu",
    "doubtful": "hold quote quotation draft tentative unconfirmed angebot entwurf",
}
#: What has yet to happen to a line that is "to ship" or "not started".
_AHEAD = {
    *("ship", "shipping", "shipment", "deliver", "delivery", "dispatch", "despatch"),
    *("fulfil", "fulfill", "fulfilment", "fulfillment", "make", "produce", "do", "started"),
}
_BILLING = {"bill", "billing", "invoice", "invoicing"}
_STATE_OF = {word: state for state, words in _STATES.items() for word in words.split()}
CANCELLED = re.compile("cancel|storn|annul|anul|geannul")


def state_of(text: str, is_stock: bool = False) -> str | None:
    """Open, partial or finished. None for a status that does not say."""
    states = {_STATE_OF.get(word) for word in words_of(text)}
    if not text:
        return "open"
    if "held" in states or "doubtful" in states:
        return "finished" if is_stock and "not" not in states else None
    words = set(words_of(text))
    if words == {"on", "order"}:
        return "open"
    if {"picked", "up"} <= words and "not" not in states:
        return "finished"
    if words & {"to", "awaiting", "pending"} and words & _BILLING and "partial" not in states:
        return None if words & _AHEAD else "finished"  # only the invoice is left
    if "not" in states and words & _AHEAD:
        return "open"
    if "not" in states:  # "not delivered", "to be shipped"
        is_cancelled = CANCELLED.search(squashed(text))
        return "open" if "finished" in states and not is_cancelled else None
    if {"open", "finished"} <= states and "partial" not in states:
        return None
    return next((state for state in ("partial", "finished", "open") if state in states), None)
