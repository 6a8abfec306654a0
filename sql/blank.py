"""A warehouse with every table and view, and no refresh.

Making one takes over a second, mostly for the comments. So a process makes it once, and then copies it.
"""

from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from .connection import open_warehouse
from .schema import create_views, migrate

_made: list[bytes] = []
_making = Lock()


def write_blank_warehouse(path: Path) -> None:
    with _making:
        if _made:
            path.write_bytes(_made[0])
            return
        with open_warehouse(path, writable=True) as connection:
            migrate(connection)
            connection.begin()
            create_views(connection)
            connection.commit()
            connection.execute("CHECKPOINT warehouse")
        _made.append(path.read_bytes())


def prepare_blank_warehouse() -> None:
    """Make it ahead of time."""
    if not _made:
        with TemporaryDirectory(prefix="railrisk-") as folder:
            write_blank_warehouse(Path(folder, "blank.duckdb"))
