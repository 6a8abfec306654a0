"""A stage whose inputs, settings and software are unchanged takes its results from the warehouse.

The cache notes, for each stage, a fingerprint of all that it read and the parts that it wrote. The rows
are only in the warehouse. So if a note is lost, damaged or ahead of the warehouse, the stage runs again.
Every stage with rows runs again after a client has written to the warehouse.
"""

import json
from dataclasses import replace
from pathlib import Path

from pydantic import BaseModel

from ...domain.hashing import sha256_of_text
from ...domain.version import software_digest
from ...sql.store import Part, all_stored_parts
from ..runtime.notes import read_note, write_note
from ..runtime.run import Run
from ..runtime.scope import Value
from ..runtime.seal import is_sealed
from ..stages.stage import Graph, Stage


class _Outcome(BaseModel):
    parts: list[tuple[str, str]]  # table and digest
    values: dict[str, str]  # digests, by name


class Reuse:
    """For one refresh. Call `restore` for each stage in order, and `note` after a stage that had to run."""

    def __init__(self, graph: Graph, run: Run) -> None:
        self._graph, self._run = graph, run
        self._stored = all_stored_parts(run.workspace.warehouse) if is_sealed(run.workspace) else set()
        self._digests: dict[str, str] = {}  # of the values so far
        self._restored: set[str] = set()  # the stages whose values have not been made

    def restore(self, stage: Stage) -> bool:
        """Put the stage's earlier results in place, if they still hold."""
        if not (text := stage.can_be_reused and read_note(self._path(stage), self._fingerprint(stage))):
            return False
        outcome = _Outcome.model_validate_json(text)
        if not self._stored.issuperset(outcome.parts):
            return False
        for table, digest in outcome.parts:
            self._view(stage).add_part(Part(table, digest))
        self._digests |= outcome.values
        self._restored.add(stage.name)
        return True

    def make_values_for(self, stage: Stage) -> None:
        """Values are not stored. If a stage that must run reads one, the stage that writes it runs too."""
        for value in (item for item in stage.reads if isinstance(item, Value)):
            for writer in self._graph.writers(value):
                if writer.name in self._restored:
                    self._restored.remove(writer.name)
                    self.make_values_for(writer)
                    self._view(writer).drop_own_parts()
                    writer.step(self._view(writer))

    def note(self, stage: Stage) -> None:
        if stage.role == "publishes":
            return
        fingerprint = self._fingerprint(stage)
        values = {
            item.name: sha256_of_text(repr(self._run.get(item))) if item.by_content else fingerprint
            for item in stage.writes
            if isinstance(item, Value)
        }
        self._digests |= values
        if stage.can_be_reused:
            parts = [(part.table, part.digest) for part in self._view(stage).own_parts()]
            write_note(self._path(stage), fingerprint, _Outcome(parts=parts, values=values).model_dump_json())

    def _fingerprint(self, stage: Stage) -> str:
        view, sections = self._view(stage), set(stage.settings)
        scope = self._graph.scope(stage)
        before = replace(
            view, scope=replace(scope, stage="-")
        )  # without the parts that the stage itself adds
        read = [
            self._digests[item.name]
            if isinstance(item, Value)
            else [part.digest for part in before.parts(item)]
            for item in stage.reads
        ]
        # Results say whether a setting was given or is a default, so giving the default is a change too.
        settings = [
            self._run.settings.model_dump_json(include=sections, exclude_unset=only_given)
            for only_given in (False, True)
            if sections
        ]
        return sha256_of_text(json.dumps([stage.name, software_digest(), settings, read]))

    def _view(self, stage: Stage) -> Run:
        return self._run.within(self._graph.scope(stage))

    def _path(self, stage: Stage) -> Path:
        return self._run.workspace.cache / "stages" / f"{stage.name}.txt"
