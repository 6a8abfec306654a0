"""For tests of tables, which need not wait for the reports."""

from support import results_only, write


def computed(folder, files):
    """`folder`, with a warehouse of what a first refresh makes of these files."""
    results_only(write(folder / "files", files), folder / "warehouse.duckdb")
    return folder
