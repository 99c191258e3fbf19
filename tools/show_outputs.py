"""Write the real output of each example into its page: python tools/show_outputs.py [PAGE...]

A page marks the place with an `output` or `sample-output` block after the example, which may be
empty. A page's examples run at their full budget up to its last such block, so put long runs
without shown output after that block. All pages together take some minutes.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT / "tests" / "support"))

from manual_reader import Reader, examples  # noqa: E402
from shown_output import for_the_page  # noqa: E402

PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def lotsmith(*arguments: str) -> tuple[int, str, str]:
    command = [sys.executable, "-m", "lotsmith.cli", *arguments]
    ran = subprocess.run(command, capture_output=True, encoding="utf-8")
    return ran.returncode, ran.stdout, ran.stderr


def with_real_outputs(text: str, *, keeps_samples: bool) -> str:
    def is_rewritten(example) -> bool:
        return bool(example.shown) and not (keeps_samples and example.shown[1] != "output")

    found = examples(text)
    while found and not is_rewritten(found[-1]):
        found.pop()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        os.environ["LOTSMITH_CACHE"] = str(Path(folder) / "cache")
        reader = Reader(lotsmith)
        printed = [reader.run(example, is_small=keeps_samples) for example in found]
    for example, output in reversed(list(zip(found, printed, strict=True))):
        if is_rewritten(example):
            start, end = example.shown.span(2)
            text = text[:start] + for_the_page(output) + text[end:]
    return text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", metavar="PAGE", help="such as tutorial.md")
    parser.add_argument(
        "--keep-samples", action="store_true", help="rewrite only `output` blocks, which is quick"
    )
    given = parser.parse_args()
    names = [Path(page).name for page in given.pages]
    if unknown := set(names) - set(PAGES):
        parser.error(f"no page is named {', '.join(sorted(unknown))}")
    for name in names or PAGES:
        text = PAGES[name].read_text(encoding="utf-8")
        if (new := with_real_outputs(text, keeps_samples=given.keep_samples)) != text:
            PAGES[name].write_text(new, encoding="utf-8", newline="\n")
            print(f"rewrote {name}", flush=True)


if __name__ == "__main__":
    main()
