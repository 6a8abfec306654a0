"""Names and paths that must mean the same on every system."""

import errno
import sys
from pathlib import Path, PureWindowsPath
from unicodedata import normalize

import pytest
from support import write

from railrisk.domain import version
from railrisk.domain.errors import RailriskError, explain_system_error, explaining_full_disk
from railrisk.domain.paths import as_listed, plain_path
from railrisk.domain.text import file_name

DECOMPOSED = normalize("NFD", "Túneles/Año.csv")


def test_a_path_from_windows_or_macos_is_written_plainly():
    assert plain_path(str(PureWindowsPath("inputs", DECOMPOSED))) == "inputs/Túneles/Año.csv"


def test_a_name_is_respelt_only_if_one_listed_name_fits(tmp_path):
    write(tmp_path, {DECOMPOSED: "", "a.csv": "", "A.csv": ""})
    assert as_listed(tmp_path / "túneles/año.CSV") == tmp_path / DECOMPOSED
    assert as_listed(Path("TÚNELES/../túneles/año.csv"), tmp_path).name == Path(DECOMPOSED).name
    assert [as_listed(tmp_path / name).name for name in ("a.csv", "A.csv", "b/c")] == ["a.csv", "A.csv", "c"]


def test_file_names_suit_a_system_that_ignores_case_and_reserves_names():
    networks = ["Nord", "NORD", "CON", "nul", "COM1", "Aux", "a:b", "a?b", "x.", "Süd" * 99, "IT-RFI"]
    names = [file_name(name, networks) for name in networks]
    assert len({name.lower() for name in names}) == len(names) and max(map(len, names)) < 70
    assert not {name.upper() for name in names} & {"CON", "NUL", "COM1", "AUX"}
    assert names[-1] == "IT-RFI" and file_name("Nord") == "Nord"


def test_the_digest_of_the_software_ignores_line_ends_and_a_file_manager(tmp_path, monkeypatch):
    def digest(folder, files):
        monkeypatch.setattr(version, "__file__", str(write(tmp_path / folder, files) / "domain/version.py"))
        return version.software_digest.__wrapped__()

    plain = digest("linux", {"sql/a.sql": "a\nb\n"})
    assert plain == digest("other", {"sql/a.sql": "a\r\nb\r\n", "sql/.DS_Store": "x", "data/Thumbs.db": "y"})
    assert plain != digest("edited", {"sql/a.sql": "a\nc\n"})


def test_errors_of_windows_are_explained_in_any_language(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(RailriskError, match="disk is full"), explaining_full_disk(tmp_path):
        raise RuntimeError("Espacio en disco insuficiente. (os error 112)")
    assert "too long" in explain_system_error(OSError(errno.ENOENT, "No such file", "C:\\" + "x" * 260))
    assert "too long" not in explain_system_error(OSError(errno.ENOENT, "No such file", "C:\\x"))
