"""`python -X warn_default_encoding windows_rules.py WORKSPACE LATER` prints each step that Windows would refuse.

It runs the commands on the workspace, and adds the files in LATER between two refreshes.
"""

import os
import re
import shutil
import sys
import warnings
from contextlib import suppress
from pathlib import Path

from railrisk import flows
from railrisk.sql import publishing

FORBIDDEN = re.compile(r'[<>:"|?*\\\x00-\x1f]|[. ](/|$)|(^|/)(con|prn|aux|nul|com\d|lpt\d)($|[./])', re.I)
LONGEST = 150  # of the 259 characters that a path may have. The rest is for the workspace's own path.
root, later = (Path(name).resolve() for name in sys.argv[1:])
seen = set()


def files_in_use():
    with open("/proc/self/maps", encoding="utf-8") as mapped:  # noqa: PTH123
        names = {line.split(maxsplit=5)[-1].strip() for line in mapped}
    for link in Path("/proc/self/fd").iterdir():
        with suppress(OSError):
            names.add(str(link.readlink()))
    return names


def watch(event, arguments):
    if event == "os.fork":
        seen.add("There is no fork.")
    if event not in ("open", "os.mkdir", "os.rename", "os.remove", "shutil.rmtree"):
        return
    for given in arguments[: 2 if event == "os.rename" else 1]:
        if isinstance(given, str | Path) and (path := Path(given)).is_relative_to(root) and path != root:
            name = path.relative_to(root).as_posix()
            if FORBIDDEN.search(name) or len(name) > LONGEST:
                seen.add(f"The name is not allowed: {name}")
            if event not in ("open", "os.mkdir"):
                held = (item for item in files_in_use() if item == str(path) or item.startswith(f"{path}/"))
                seen.update(f"{event} of a file in use: {item}" for item in held if not os.path.isdir(item))  # noqa: PTH112


def warned(message, category, filename, lineno, *_):
    if category is EncodingWarning and "site-packages" not in filename and "railrisk" in filename:
        seen.add(f"No encoding is named in {filename}:{lineno}")


warnings.simplefilter("always", EncodingWarning)
warnings.showwarning = warned
publishing.CAN_REPLACE_OPEN_FILES = False
sys.addaudithook(watch)

flows.refresh(root, direct=True)
shutil.copytree(later, root, dirs_exist_ok=True)
network = flows.refresh(root, direct=True).rates[0]["network"]
(root / "warehouse.duckdb").write_bytes(b"damaged" * 9999)
flows.refresh(root, direct=True)
flows.report(root, network=network)
flows.export(root)
flows.rebuild(directory=root, into=root / "rebuilt")
print(*sorted(seen), sep="\n", end="")
