"""Every table of a refresh as Parquet and CSV, described by a Frictionless data package."""

import json
from pathlib import Path
from typing import Any

from ...domain.hashing import sha256_of
from ...domain.text import FORMULA_STARTS
from ...sql.catalogue import ColumnEntry
from ...sql.comments import identifier, literal
from ...sql.snapshot import Snapshot

DESCRIPTOR = "datapackage.json"

_PARQUET = "application/vnd.apache.parquet"
_TYPES = {
    "VARCHAR": "string",
    "BOOLEAN": "boolean",
    "INTEGER": "integer",
    "BIGINT": "integer",
    "DOUBLE": "number",
    "DATE": "date",
    "TIMESTAMP": "datetime",
}
_DESCRIPTION = (
    "Inputs and results of one railrisk refresh. Each table comes as Parquet and as CSV. In the CSV files, "
    "text that begins with =, +, - or @ has an apostrophe put before it, so that no spreadsheet runs it as a "
    "formula. The Parquet files hold the text unchanged. Times are UTC."
)
_MOST_TRACED_RECORDS = 100_000
_WITHOUT_RATE_SOURCES = (
    " The view rate_sources is left out, because it would repeat each of the many records up to four times. "
    "yearly_sources has the same inputs by file, and incidents has the row of each record."
)


def write_export(snapshot: Snapshot, folder: Path) -> None:
    refresh, resources = snapshot.refresh(), []
    records = snapshot.connection.execute(f"SELECT count(*) FROM ({snapshot.select('incidents')})").fetchall()
    is_large = records[0][0] > _MOST_TRACED_RECORDS and "rate_sources" in snapshot.catalogue
    for name, table in snapshot.catalogue.items():
        if is_large and name == "rate_sources":
            continue
        if name == "refreshes":
            rows, columns = (
                f"SELECT * FROM refreshes WHERE refresh_id = {snapshot.refresh_id:d}",
                table.columns,
            )
        else:
            rows, columns = (
                snapshot.select(name),
                [item for item in table.columns if item.name != "refresh_id"],
            )
        fields = [
            {"name": item.name, "type": _TYPES[item.type], "description": item.description}
            for item in columns
        ]
        parquet, csv = folder / f"{name}.parquet", folder / f"{name}.csv"
        safe = ", ".join(map(_spreadsheet_safe, columns))
        snapshot.connection.execute(f"COPY ({rows} ORDER BY ALL) TO {literal(str(parquet))} (FORMAT parquet)")
        snapshot.connection.execute(
            f"COPY (SELECT {safe} FROM ({rows} ORDER BY ALL)) TO {literal(str(csv))} "
            "(FORMAT csv, HEADER, TIMESTAMPFORMAT '%Y-%m-%dT%H:%M:%S.%f')"
        )
        resources += [
            {"name": name, "type": "table", "description": table.grain, "mediatype": "text/csv"}
            | _file(csv)
            | {"encoding": "utf-8", "schema": {"fields": fields}},
            # Parquet has its own types. As a table, Frictionless would take its empty integers for errors.
            {"name": parquet.name, "type": "file", "description": table.grain, "mediatype": _PARQUET}
            | _file(parquet),
        ]
    package = {
        "name": f"railrisk-refresh-{snapshot.refresh_id}",
        "title": f"railrisk, refresh {snapshot.refresh_id}"
        + (f", {snapshot.network}" if snapshot.network else ""),
        "description": _DESCRIPTION + (_WITHOUT_RATE_SOURCES if is_large else ""),
        "created": f"{refresh['finished_at']:%Y-%m-%dT%H:%M:%SZ}",
        "sources": [
            {"title": path, "sha256": sha256}
            for path, sha256 in snapshot.table("source_files")
            .select("path", "sha256")
            .unique(maintain_order=True)
            .rows()
        ],
        "resources": resources,
    }
    (folder / DESCRIPTOR).write_bytes((json.dumps(package, indent=2, ensure_ascii=False) + "\n").encode())


def _spreadsheet_safe(column: ColumnEntry) -> str:
    name = identifier(column.name)
    if column.type != "VARCHAR":
        return name
    return f"if({name}[1] IN ({', '.join(map(literal, FORMULA_STARTS))}), '''' || {name}, {name}) AS {name}"


def _file(path: Path) -> dict[str, Any]:
    return {
        "path": path.name,
        "format": path.suffix[1:],
        "bytes": path.stat().st_size,
        "hash": f"sha256:{sha256_of(path)}",
    }
