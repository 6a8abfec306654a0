"""Replace the published warehouse without ever writing to it.

One reader blocks a writer in DuckDB, so a refresh works on a copy and renames it into place. Whoever has the
old file open goes on reading it until they reconnect.
"""

import errno
import logging
import os
import shutil
import sys
from contextlib import ExitStack, suppress
from pathlib import Path
from uuid import uuid4

from ..domain.errors import RailriskError, WorkspaceBusyError
from .comments import literal
from .connection import ForeignLogError, TornLogError, open_warehouse
from .schema import format_version

Stamp = tuple[int, int, int] | None  # what tells one state of a file from another; None if it is absent

CAN_REPLACE_OPEN_FILES = os.name != "nt"

logger = logging.getLogger("railrisk")


def ensure_replaceable(published: Path) -> int:
    """Raise if the file is read-only, open for writing, or of a newer format. Settle a log that was left.

    Returns its format, which is 0 if railrisk has not written to it.
    """
    log = _log_of(published)
    if not published.exists():
        log.unlink(missing_ok=True)
        return 0
    ensure_writable(published)
    try:
        with open_warehouse(published, borrow=True) as connection:
            version = format_version(connection)
    except (ForeignLogError, TornLogError) as error:
        kept = log.rename(log.with_name(f"{log.name}.unused-{log.stat().st_mtime_ns}"))
        if isinstance(error, TornLogError):
            os.truncate(shutil.copy(kept, log), min(error.whole_bytes, kept.stat().st_size - 1))
            logger.warning("The end of %s was damaged. The whole file is kept as %s.", log.name, kept.name)
        else:
            logger.warning("%s did not belong to this warehouse, and is now %s.", log.name, kept.name)
        return ensure_replaceable(published)
    if log.exists():
        _settle_log(published)
    return version


def ensure_writable(published: Path) -> None:
    """A rename would get round the file's own protection, so that is checked here."""
    if published.is_dir():
        raise RailriskError(
            f"{published} is a folder. Move it away, then refresh again. Nothing was changed."
        )
    for path in (published, _log_of(published)):
        if path.exists() and not (os.access(path, os.W_OK) and path.stat().st_mode & 0o222):
            raise RailriskError(
                f"{path} is read-only. Allow writing to it, then refresh again. Nothing was changed."
            )
    if "?" in str(published) and _log_of(published).exists():
        raise RailriskError(
            f"A client has left changes in {_log_of(published)}, which DuckDB cannot read from a path with "
            "a question mark. Rename that folder, then refresh again. Nothing was changed."
        )
    if not os.access(published.parent, os.W_OK):
        raise RailriskError(
            f"The folder {published.parent} is read-only, so the warehouse cannot be replaced. "
            "Allow writing to it."
        )


def _settle_log(published: Path) -> None:
    """A client ended without a checkpoint. What it had committed is in the log, and would not be copied."""
    try:
        with open_warehouse(published, writable=True) as connection:
            # DuckDB cuts off a half-written commit only at the next write.
            scratch = f"warehouse.main.railrisk_{uuid4().hex}"
            connection.execute(
                f"CREATE TABLE {scratch} (x INTEGER); DROP TABLE {scratch}; CHECKPOINT warehouse"
            )
    except WorkspaceBusyError:
        raise WorkspaceBusyError(
            f"A client ended without saving {published}. Its changes are in {_log_of(published).name}. "
            "They can be saved only while no client has the warehouse open, even read-only. "
            "Close those clients, then refresh again. Nothing was changed."
        ) from None


def copy_published(published: Path, copy: Path) -> Stamp:
    """Start the next warehouse from the published one, if there is one."""
    is_ours = bool(ensure_replaceable(published))
    stamp = _stamp(published)
    if not stamp:
        return None
    if is_ours:
        shutil.copy(published, copy)
    else:  # a client has made the file, in a storage format that our tables cannot have
        with open_warehouse(copy, writable=True) as connection:
            connection.execute(f"ATTACH {literal(str(published))} AS own (TYPE duckdb, READ_ONLY)")
            connection.execute("COPY FROM DATABASE own TO warehouse; CHECKPOINT warehouse")
    return stamp


def replace_published(published: Path, replacement: Path, copied: Stamp) -> None:
    """Rename `replacement` into place, unless that would lose what someone wrote since the copy."""
    with replacement.open("rb+") as file:
        os.fsync(file.fileno())
    with ExitStack() as guard:
        if published.exists():
            guard.enter_context(open_warehouse(published, borrow=True))  # its read lock keeps writers out
        if _stamp(published) != copied or _log_of(published).exists():
            raise WorkspaceBusyError(
                f"{published} was changed by another client during the refresh. "
                "That change is kept and nothing was published; refresh again."
            )
        if copied and published.stat().st_nlink > 1:
            logger.warning(
                "%s has a hard link, which keeps the old results. To share the file, use a symbolic link.",
                published,
            )
        if not CAN_REPLACE_OPEN_FILES:
            guard.close()
        try:
            _move(replacement, published)
        except PermissionError:
            raise WorkspaceBusyError(
                f"{published} cannot be replaced. Close the programs that have it open, then refresh again."
            ) from None


def _move(replacement: Path, published: Path) -> None:
    """A linked warehouse can lie on another disk. The last step is then a rename on that disk."""
    try:
        _keep_group(published, replacement)
        replacement.replace(published)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        incoming = published.with_name(f".{published.name}.incoming")
        shutil.copy(replacement, incoming)
        with incoming.open("rb+") as file:
            os.fsync(file.fileno())
        _keep_group(published, incoming)
        incoming.replace(published)
        replacement.unlink()


def _keep_group(published: Path, replacement: Path) -> None:
    """Colleagues reach a shared warehouse through its group."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(replacement, -1, published.stat().st_gid)


def set_aside(published: Path, tag: str) -> Path:
    """Rename the file, with its log, so that it is kept but no longer in the way."""
    kept = published.with_suffix(f".{tag}{published.suffix}")
    published.rename(kept)
    if _log_of(published).exists():
        _log_of(published).rename(_log_of(kept))
    return kept


def _stamp(path: Path) -> Stamp:
    if not path.exists():
        return None
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _log_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.wal")
