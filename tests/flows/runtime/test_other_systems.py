"""The rules of Windows and macOS, as far as Linux can imitate them."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from unicodedata import normalize

import pytest
from support import NEXT_YEAR, SMALL_INPUTS, write

from railrisk.domain.errors import InputError, RailriskError
from railrisk.flows import system_schedule
from railrisk.flows.runtime.destination import all_or_none
from railrisk.flows.runtime.folders import is_read_only, remove_folder
from railrisk.transforms.read.formats.unpacking import unpack

RECORDS = {"inputs/records.csv": "network,incident_id,date,event_type\nCON,1,2020-01-01,fire\n"}


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_the_commands_keep_the_rules_of_windows(tmp_path):
    root = write(tmp_path / "workspace", SMALL_INPUTS | RECORDS)
    later = write(tmp_path / "later", NEXT_YEAR)
    script = Path(__file__).parents[2] / "helpers/windows_rules.py"
    command = [sys.executable, "-X", "warn_default_encoding", script, root, later]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert (result.returncode, result.stdout) == (0, ""), result.stderr


def test_a_report_that_is_open_keeps_all_others_as_they_were(tmp_path, monkeypatch):
    write(tmp_path, {"a.html": "old", "z.xlsx": "old"})
    opener = Path.open

    def locked(path, *arguments, **options):
        if path == tmp_path / "z.xlsx":
            raise PermissionError
        return opener(path, *arguments, **options)

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(RailriskError, match=r"z\.xlsx is open"), all_or_none(tmp_path) as scratch:
        write(scratch, {"a.html": "new", "z.xlsx": "new"})
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.html", "z.xlsx"]
    assert (tmp_path / "a.html").read_bytes() == b"old"


def test_a_scratch_folder_is_as_open_as_any_other(tmp_path):
    (tmp_path / "plain").mkdir()
    with all_or_none(tmp_path) as scratch:
        assert scratch.stat().st_mode == (tmp_path / "plain").stat().st_mode


def test_the_read_only_mark_of_a_folder_stops_nothing_on_windows(tmp_path, monkeypatch):
    marked = write(tmp_path / "outer/marked", {"file": ""})
    marked.chmod(0o555)
    assert is_read_only(marked)
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(os, "access", lambda *_: True)  # as it does there for every folder
        assert not is_read_only(marked)
    remove, refusals = shutil.rmtree, [1, 2]
    monkeypatch.setattr(
        shutil, "rmtree", lambda *given, **options: refusals.pop() if refusals else remove(*given, **options)
    )
    remove_folder(marked.parent)
    assert not marked.parent.exists()


@pytest.mark.parametrize("pattern", ["2020/año.csv", "2020\\a*.csv"])
@pytest.mark.parametrize("name", [normalize("NFD", "2020/año.csv"), "2020\\año.csv"])
def test_a_member_of_an_archive_is_found_whichever_system_packed_it(tmp_path, name, pattern):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr(name, "wanted")
        archive.writestr("2020/other.csv", "other")
    assert [item.read() for item in unpack(tmp_path / "a.zip", "a.zip", pattern)] == [b"wanted"]


def test_no_schedule_is_printed_for_a_scheduler_that_the_system_lacks(tmp_path, monkeypatch):
    root = write(tmp_path / "my files", SMALL_INPUTS)
    assert "macOS" not in system_schedule("cron", root, timezone="UTC")
    monkeypatch.setattr(sys, "platform", "darwin")
    assert "macOS ignores CRON_TZ" in system_schedule("cron", root, timezone="UTC")
    with pytest.raises(InputError, match="macOS has no systemd"):
        system_schedule("systemd", root, timezone="UTC")
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError, match=r'Task Scheduler: .* refresh ".*my files" --direct'):
        system_schedule("cron", root, timezone="UTC")
