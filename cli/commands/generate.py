import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from .. import options
from ..progress import Display
from ..text import say


def generate(
    design: Annotated[str, Argument(help="trigeiro, seasonal, lumpy, unequal, uneven or mixed.")],
    out: Annotated[
        Path | None,
        Option(help="A folder, or for one instance a .json file.  [default: print one a line]"),
    ] = None,
    count: Annotated[int, Option(help="How many instances.")] = 1,
    seed: options.Seed = 0,
    items: Annotated[int | None, Option(help="Items in each.  [default: drawn]")] = None,
    periods: Annotated[int | None, Option(help="Periods in each.  [default: drawn]")] = None,
    load: Annotated[
        float | None, Option(help="The share of capacity that economic lots use.  [default: drawn]")
    ] = None,
    ignore_setup_times: options.IgnoreSetupTimes = False,
) -> None:
    """Write random instances. The same seed gives the same ones everywhere."""
    from ... import datasets
    from ...datasets.files import stamp

    instances = datasets.generate(
        design,
        count=count,
        seed=seed,
        items=items,
        periods=periods,
        load=load,
        setup_times=not ignore_setup_times,
    )
    if out is None:
        print(*(json.dumps(stamp("instance", i.to_dict())) for i in instances), sep="\n")
        return
    is_file = out.suffix.lower() == ".json"
    if is_file and count > 1:
        raise datasets.InputError(f"{out}: one file holds one instance; name a folder for {count}")
    files = {out if is_file else out / f"{i.name}.json": i for i in instances}
    for file, instance in files.items():
        if file.exists() and datasets.read(file) != instance:
            raise datasets.InputError(f"{file}: holds another instance; choose another --out")
    with Display() as display:
        for done, (file, instance) in enumerate(files.items(), 1):
            datasets.write(instance, file)
            if count > 100:
                display.count("writing", done, count)
    say(f"wrote {out}" if is_file else f"wrote {count} to {out}")
