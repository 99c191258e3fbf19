"""Write a bundled suite's references: a short MIP, then a short search where that proved nothing.

python benchmarks/suite_references.py SUITE --cache FOLDER

Stored references only ever improve. They are part of a run's data fingerprint, so the rules that
were evolved on the suite must be evolved again afterwards.
"""

import argparse
import json

from lotsmith.datasets import load_suite
from lotsmith.datasets.files import stamp, write_text
from lotsmith.datasets.suites import POLICY_SUITE, REFERENCE_FOLDER, SUITES
from lotsmith.fitness import references

#: Seconds for the MIP and the search. Where setups cost only time, the MIP proves little.
SECONDS, SECONDS_BY_SUITE = (3.0, 0.2), {"time-only": (0.5, 0.8)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=[name for name in SUITES if name != POLICY_SUITE])
    parser.add_argument("--cache", required=True)
    options = parser.parse_args()
    instances = [instance for part in load_suite(options.suite) for instance in part]
    mip_seconds, search_seconds = SECONDS_BY_SUITE.get(options.suite, SECONDS)
    references(instances, time_limit=mip_seconds, cache=options.cache)
    known = references(
        instances, method="search", time_limit=search_seconds, improve=True, cache=options.cache
    )
    lines = (json.dumps(stamp("reference", r.to_dict()), separators=(",", ":")) for r in known)
    text = "".join(f"{line.replace('.0,', ',').replace('.0]', ']')}\n" for line in lines)
    write_text(REFERENCE_FOLDER / f"{options.suite}.jsonl", text)


if __name__ == "__main__":
    main()
