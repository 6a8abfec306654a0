"""Which software computes the results."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from pathlib import Path

_FOLDERS = ("flows", "reports", "sql", "transforms", "models", "domain", "data")
_NOT_OURS = (".", "__pycache__", "Thumbs.db", "desktop.ini")  # how the names of such files start
_NUMERICAL_LIBRARIES = ("duckdb", "numpy", "openturns", "polars", "scikit-learn", "scipy")


def railrisk_version() -> str:
    return version("railrisk")


@cache
def library_versions() -> str:
    """The versions of the numerical libraries, as JSON."""
    return json.dumps({name: version(name) for name in _NUMERICAL_LIBRARIES})


@cache
def software_digest() -> str:
    """Changes with any line of railrisk and any numerical library, which a version number need not do."""
    root, digest = Path(__file__).parent.parent, hashlib.sha256(library_versions().encode())
    paths = {path.relative_to(root).parts: path for folder in _FOLDERS for path in (root / folder).rglob("*")}
    for parts, path in sorted(paths.items()):  # Windows would sort the paths themselves without case
        if path.is_file() and not any(part.startswith(_NOT_OURS) for part in parts):
            text = path.read_bytes().replace(b"\r\n", b"\n")
            digest.update("/".join(parts).encode() + b"\0" + text + b"\0")
    return digest.hexdigest()
