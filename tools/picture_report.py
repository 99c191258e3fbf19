"""Take the README's picture of a plan report: python tools/picture_report.py

It needs Chromium or Chrome on the PATH.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
PICTURE = ROOT / "docs" / "plan-report.png"
#: The figures and the first charts. The heading is left out, as it states this machine's time.
WIDTH, TOP, BOTTOM = 900, 116, 688
#: Few colours keep the file small.
COLOURS = 128
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
FLAGS = (
    "--headless",
    "--hide-scrollbars",
    "--disable-gpu",
    "--no-first-run",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


def main() -> None:
    browser = next(filter(None, map(shutil.which, BROWSERS)), None)
    if browser is None:
        sys.exit(f"found none of {', '.join(BROWSERS)} on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        report, screenshot = Path(folder) / "plan.html", Path(folder) / "plan.png"
        solve = ["solve", ROOT / "examples" / "bottling.csv", "--out", report]
        subprocess.run([sys.executable, "-m", "lotsmith.cli", *solve], check=True)
        flags = [*FLAGS, f"--user-data-dir={folder}/profile", f"--screenshot={screenshot}"]
        flags.append(f"--window-size={WIDTH},{2 * BOTTOM}")
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            flags.append("--no-sandbox")  # Chromium does not start as root otherwise
        subprocess.run([browser, *flags, report.as_uri()], check=True, capture_output=True)
        with Image.open(screenshot) as page:
            part = page.convert("RGB").crop((0, TOP, WIDTH, BOTTOM))
        part.quantize(COLOURS, dither=Image.Dither.NONE).save(PICTURE, optimize=True)


if __name__ == "__main__":
    main()
