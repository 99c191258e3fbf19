import threading
from dataclasses import replace

from own_functions import nothing_stays_declared  # noqa: F401

from lotsmith.fitness.plugins import parcels
from lotsmith.fitness.plugins.functions import FUNCTIONS, plugin


def sent(value):
    """What a driver in another process sends for a fitness that returns this value."""

    def constant(gaps, value=value):
        return value

    plugin(constant)
    parcel = replace(parcels.Parcel.of_declared(), sender=("elsewhere", 0))
    del FUNCTIONS["constant"]
    return parcel


def test_a_worker_never_keeps_the_function_of_an_earlier_driver(monkeypatch):
    monkeypatch.setattr(parcels, "_open", [])
    for value in (1.0, 2.0):
        with sent(value).opened():
            assert FUNCTIONS["constant"]([]) == value
    earlier = FUNCTIONS["constant"]
    unsendable = sent(threading.Lock())
    FUNCTIONS["constant"] = earlier
    with unsendable.opened():
        assert "constant" not in FUNCTIONS
