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

MIP_SECONDS, SEARCH_SECONDS = 3.0, 0.2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=[name for name in SUITES if name != POLICY_SUITE])
    parser.add_argument("--cache", required=True)
    options = parser.parse_args()
    instances = [instance for part in load_suite(options.suite) for instance in part]
    references(instances, time_limit=MIP_SECONDS, cache=options.cache)
    known = references(
        instances, method="search", time_limit=SEARCH_SECONDS, improve=True, cache=options.cache
    )
    lines = (json.dumps(stamp("reference", r.to_dict()), separators=(",", ":")) for r in known)
    text = "".join(f"{line.replace('.0,', ',').replace('.0]', ']')}\n" for line in lines)
    write_text(REFERENCE_FOLDER / f"{options.suite}.jsonl", text)


if __name__ == "__main__":
    main()
