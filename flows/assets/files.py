"""An asset as it was loaded, from a file of its own or a row of a register."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os.path import normpath
from pathlib import Path

from ...domain.errors import InputError, Problem
from ...domain.findings import Finding
from ...domain.paths import as_listed, plain_path
from ...models.risk.asset import Asset
from ...models.risk.evidence import Attachment, Evidence
from ...models.risk.registry import assess
from ...models.risk.result import RiskResult
from ...transforms.read.files import read_raw
from ...transforms.read.mapping.selecting import total_rows
from ...transforms.registers.rows import RowPlace


@dataclass(frozen=True)
class AssetFile:
    label: str
    asset: Asset
    attachments: dict[str, Attachment]
    place: RowPlace | None = None  # in a register
    findings: tuple[Finding, ...] = ()  # about a register; its first asset carries them
    own_columns: Mapping[str, str] = field(default_factory=dict)  # the user's, in a register
    allows_problems: bool = False  # a bad row is then ranked as `undetermined`, and stops nothing
    problems: tuple[Problem, ...] = ()  # of such a row; `asset` has only its kind and name
    texts: tuple[str, ...] = ()  # the cells of such a row, which may name tables

    def assess(self, evidence: Evidence) -> RiskResult:
        try:
            return assess(self.asset, replace(evidence, attachments=self.attachments))
        except InputError as error:
            raise InputError(*map(self.locate, error.problems)) from None

    def locate(self, problem: Problem) -> Problem:
        """The problem with this asset's place, unless it is about another file."""
        if problem.file:
            return problem
        return self.place.locate(problem) if self.place else replace(problem, file=self.label)

    def __str__(self) -> str:
        return f"{self.place.file}, row {self.place.row}" if self.place else self.label


def table_label(label: str, name: str) -> str:
    """Of the table that the file with this label names."""
    return Path(normpath(Path(label).parent / name)).as_posix()


def read_attachments(asset: Asset, path: Path, label: str, within: Path | None) -> dict[str, Attachment]:
    """The tables named by an asset in the file at `path`. They must lie in `within`, if that is given."""
    attachments = {}
    for name in asset.attachments():
        listed = as_listed(Path(plain_path(name)), path.parent)
        table = Path(normpath(path.parent / listed))
        if not table.is_file() or (within and not table.is_relative_to(within)):
            remedy = "Give its path from the asset file. For a refresh it must be in assets/, to be archived."
            raise InputError(Problem("the table that it names was not found", remedy, value=name))
        file = table_label(label, listed.as_posix())
        if table.suffix.lower() == ".fds":  # the input of a fire simulation is text: a row for each line
            lines = table.read_text(encoding="utf-8-sig", errors="replace").splitlines()
            numbers = tuple(range(1, len(lines) + 1))
            attachments[name] = Attachment(file, ("line",), tuple((line,) for line in lines), numbers)
            continue
        raw = read_raw(table, file)
        if (totals := total_rows(raw.cells)).len():
            message = "this row is a total, and would be counted beside its parts"
            raise InputError(Problem(message, "Delete the row.", raw.file, totals[0]))
        cells = raw.cells.drop("source_row")
        attachments[name] = Attachment(
            raw.file, tuple(cells.columns), tuple(cells.rows()), tuple(raw.cells["source_row"])
        )
    return attachments
