from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from .. import options
from ..running.progress import Display
from ..text import say, show_json


def generate(
    design: Annotated[
        str,
        Argument(
            help="trigeiro, seasonal, lumpy, unequal, uneven or mixed; with random demand, "
            "tempelmeier-kirste, uncertain or delta-overtime; with a shop floor's fields, "
            "carry-over, backlog, overtime, uncertain-setups, max-lot, shop-floor or sharma; "
            "for `schedule`, cyclic."
        ),
    ],
    out: Annotated[
        Path | None,
        Option(help="A folder, or for one instance a .json file.  [default: print one a line]"),
    ] = None,
    count: Annotated[int, Option(help="How many instances.")] = 1,
    seed: options.Seed = 0,
    items: Annotated[int | None, Option(help="Items in each.  [default: drawn, or 10]")] = None,
    periods: Annotated[int | None, Option(help="Periods in each.  [default: drawn]")] = None,
    load: Annotated[
        float | None,
        Option(
            help="The share of capacity that economic lots use, or for cyclic that runs use.  "
            "[default: drawn, for cyclic 0.7]"
        ),
    ] = None,
    demand_cv: Annotated[
        float | None, Option(help="For cyclic: the variation of demand rates.  [default: 0]")
    ] = None,
    setup_time_cv: Annotated[
        float | None, Option(help="For cyclic: the variation of setup times.  [default: 0]")
    ] = None,
    ignore_setup_times: options.IgnoreSetupTimes = False,
) -> None:
    """Write random instances. The same seed gives the same ones everywhere."""
    from ... import datasets
    from ...datasets.designs.generator import DESIGNS
    from ...datasets.errors import suggest
    from ...datasets.storage import kind_of

    if design not in (known := (*DESIGNS, "cyclic")):
        raise datasets.InputError(f"unknown design {design!r}; {suggest(design, known)}")
    is_cyclic = design == "cyclic"
    flags = {"items": items, "periods": periods, "load": load}
    flags |= {"demand_cv": demand_cv, "setup_time_cv": setup_time_cv}
    given: dict[str, Any] = {key: flag for key, flag in flags.items() if flag is not None}
    for key in ("periods",) if is_cyclic else ("demand_cv", "setup_time_cv"):
        if key in given:
            raise datasets.InputError(f"--{key.replace('_', '-')}: does not apply to {design}")
    given |= {"count": count, "seed": seed, "setup_times": not ignore_setup_times}
    instances = (
        datasets.generate_cyclic(**given) if is_cyclic else datasets.generate(design, **given)
    )
    read = datasets.read_cyclic if is_cyclic else datasets.read
    if out is None:
        for instance in instances:
            show_json(kind_of(instance), instance.to_dict())
        return
    is_file = out.suffix.lower() == ".json"
    if is_file and count > 1:
        raise datasets.InputError(f"{out}: one file holds one instance; name a folder for {count}")
    files = {out if is_file else out / f"{i.name}.json": i for i in instances}
    for file, instance in files.items():
        if file.exists() and read(file) != instance:
            raise datasets.InputError(f"{file}: holds another instance; choose another --out")
    with Display() as display:
        for done, (file, instance) in enumerate(files.items(), 1):
            datasets.write(instance, file)
            if count > 100:
                display.count("writing", done, count)
    say(f"wrote {out}" if is_file else f"wrote {count} to {out}")
