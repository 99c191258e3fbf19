"""Words for what is true of an item or an order, and has no bearing on a plan.

They only lift the doubt that a column's cells raise. They never make or unmake a field, so that
"Freight cost" passes while "Setup labour cost" is still refused.
"""

from .meanings import is_descriptive
from .words import wording_of, words_of

_TRAITS = {
    "trade": "incoterm inco term carrier haulier courier freight transport route mode method via "
    "rep representative salesperson salesman seller agent owner manager planner controller user "
    "author clerk team department dept division org organisation organization company business "
    "segment sector industry territory area zone city town county province address postcode zip "
    "postal destination origin dock door gate project contract campaign promotion commission duty "
    "tariff hs customs payment credit terms email language domestic export retail wholesale online "
    "web trade regular normal special repeat sample spare rush urgent internal direct edi "
    "spediteur versandart vertreter ort plz zahlung transporteur vendeur ville transportista "
    "vendedor ciudad gift wrap ticket distance km mile spend budget budgeted sort sequence seq "
    "shelf rack row office horizon",
    "making": "labour labor material packaging overhead energy landed ingredient tooling drawing "
    "revision rev version model recipe formula bom mould mold tool die cavity centre center ledger "
    "gl launch launched introduced age warranty component dimension people",
    "nature": "size volume cube cbm area gauge pitch radius bore voltage volt watt wattage power "
    "amp lumen pressure torque rpm speed gsm dpi page sheet thread ply grade strength hardness "
    "viscosity abv alcohol calorie kcal fat sugar protein salt ph spf co2 carbon flavour flavor "
    "scent finish style shape pattern shade ral pantone allergen organic vegan hazard hazardous "
    "fragile recyclable score star review popularity category label tag photo image mm cm inch oz "
    "ml cl g gram layer set kit tier isbn plu hsn",
}
_WORDS = frozenset(word for words in _TRAITS.values() for word in words.split())


def is_trait(name: str) -> bool:
    """Whether a name says that its column only describes."""
    is_party = wording_of(name).has("customer supplier location site")
    is_party |= words_of(name)[-1:] == ["by"] and not wording_of(name).has("due delivery")
    return is_party or is_descriptive(name) or has_trait_word(name)


def has_trait_word(name: str) -> bool:
    return any(word in _WORDS or word.removesuffix("s") in _WORDS for word in words_of(name))
