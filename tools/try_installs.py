"""Install lotsmith as users do, each way into a fresh environment, and run it: make test-installs

Each install is made read-only and is run by a user other than root, so each compiles anew.
"""

import argparse
import json
import os
import shutil
import stat
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("wheel", "sdist", "git")
PACKAGES = ("datasets", "heuristics", "fitness", "evolve", "cli")
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
NOBODY = 65534


def output_of(*command: object, **options) -> str:
    words = list(map(str, command))
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def uv(*arguments: object) -> None:
    output_of(sys.executable, "-m", "uv", "--quiet", *arguments)


def require(is_met: object, fault: str) -> None:
    if not is_met:
        sys.exit(f"failed: {fault}")


def build(folder: Path) -> dict[str, str]:
    """What to hand the installer for each source, once the archives are found complete."""
    uv("build", ROOT, "--out-dir", folder)
    (wheel,), (sdist,) = folder.glob("*.whl"), folder.glob("*.tar.gz")
    tracked = set(output_of("git", "ls-files", "-z", cwd=ROOT).split("\0")) - {""}
    with tarfile.open(sdist) as archive:
        lacking = tracked - {name.partition("/")[2] for name in archive.getnames()}
    require(not lacking, f"the sdist lacks {sorted(lacking)}")
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    wanted = {f"lotsmith/{name}" for name in tracked if name.partition("/")[0] in PACKAGES}
    wanted |= {"lotsmith/__init__.py", "lotsmith/py.typed"}
    require(shipped == wanted, f"the wheel and the repository differ in {sorted(shipped ^ wanted)}")
    return {"wheel": str(wheel), "sdist": str(sdist), "git": f"git+{ROOT.as_uri()}"}


def make_read_only(folder: Path) -> None:
    for path in folder.rglob("*"):
        if not path.is_symlink():
            path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))


def install(source: str, environment: Path, python: str) -> Path:
    """Returns the `lotsmith` command."""
    uv("venv", "--python", python, environment)
    # Copies, because making a link read-only would change uv's cache too.
    uv("pip", "install", "--python", environment, "--link-mode", "copy", source)
    (record,) = environment.rglob("lotsmith-*.dist-info/RECORD")
    names = {line.partition("/")[0] for line in record.read_text(encoding="utf-8").splitlines()}
    names -= {"..", record.parent.name}  # the command, and the metadata
    require(names == {"lotsmith"}, f"the top-level names are {sorted(names)}")
    make_read_only(environment)
    return environment / ("Scripts" if os.name == "nt" else "bin") / "lotsmith"


def use(command: Path, home: Path) -> None:
    shutil.copytree(ROOT / "examples", home)
    own = ("PYTHON", "LOTSMITH", "NUMBA", "XDG", "MPL")
    env = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    options = {"cwd": home, "env": env | {"HOME": str(home)}}
    if IS_ROOT:  # who can write anywhere
        os.chown(home, NOBODY, NOBODY)
        options |= {"user": NOBODY, "group": NOBODY, "extra_groups": []}

    def lotsmith(arguments: str, **more: object) -> str:
        return output_of(command, *arguments.split(), **options, **more)

    program = "import lotsmith; print('lotsmith', lotsmith.__version__)"
    version = output_of(command.with_name("python"), "-c", program, **options)
    require(lotsmith("--version") == version, "the command and the package differ in version")
    lotsmith("evolve --out run --population 8 --generations 1 --jobs 2")
    require((home / "run" / "report.html").exists(), "evolve wrote no report")
    for flags in ("--rule run", "--method search"):
        plan = json.loads(lotsmith(f"solve bottling.csv {flags} --json"))
        require(plan["feasible"], f"solve {flags} found no plan")
    front = json.loads(lotsmith("schedule press.csv --generations 2 --json"))["front"]
    require(front, "schedule found none")
    again = lotsmith("solve bottling.csv", stderr=subprocess.STDOUT)
    require("compiling" not in again, "the second run compiled again")
    if os.name == "posix":  # on Windows a read-only folder still takes new files
        require(not any(command.parents[1].rglob("*.nbc")), "the install was written to")
        require(any(home.rglob("*.nbc")), "no machine code is in the user's cache")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--source", action="append", choices=SOURCES, help="by default, all")
    parser.add_argument("--python", default=sys.executable, help="one that any user may run")
    arguments = parser.parse_args()
    with TemporaryDirectory(prefix="lotsmith-") as name:
        scratch = Path(name)
        scratch.chmod(0o755)
        sources = build(scratch / "dist")
        for kind in arguments.source or SOURCES:
            command = install(sources[kind], scratch / kind, arguments.python)
            try:
                use(command, scratch / f"home-{kind}")
            except PermissionError as error:
                sys.exit(f"{error}; name an interpreter that any user may run with --python")
            print(f"{kind}: evolve, solve and schedule ran from a read-only install")


if __name__ == "__main__":
    main()
