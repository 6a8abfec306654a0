"""An asset finds its table under any spelling that Windows or macOS would accept."""

import shutil
from unicodedata import normalize

from railrisk.data import EXAMPLE_WORKSPACE
from railrisk.domain.workspace import Workspace
from railrisk.flows.assets.load import load_assets


def test_a_table_is_found_in_another_case_with_a_backslash_and_decomposed_accents(tmp_path):
    assets, listed = EXAMPLE_WORKSPACE / "assets", normalize("NFD", "assets/años/Hundimientos.csv")
    (tmp_path / listed).parent.mkdir(parents=True)
    shutil.copy(assets / "synthetic_collapses.csv", tmp_path / listed)
    texts = (path.read_text(encoding="utf-8") for path in sorted(assets.glob("*.toml")))
    text = next(text for text in texts if '"synthetic_collapses.csv"' in text)
    text = text.replace('"synthetic_collapses.csv"', r"'años\hundimientos.CSV'")
    (tmp_path / "assets/building.toml").write_text(text, encoding="utf-8")
    (loaded,), problems = load_assets(Workspace.at(tmp_path))
    assert problems == [] and [table.file for table in loaded.attachments.values()] == [listed]
