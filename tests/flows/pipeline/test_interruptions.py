"""Whatever stops a refresh, the last results stay whole and the next refresh succeeds."""

import gzip
import shutil
import signal
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from faults import in_own_process, killed_after_stage, killed_before_rename, out_of_space
from support import NEXT_YEAR, published, railrisk, rows, value, write
from xlsxwriter import Workbook

from railrisk.domain.errors import InputError
from railrisk.flows import rebuild, refresh
from railrisk.flows.pipeline.graph import STAGES
from railrisk.flows.pipeline.runner import run_stages

YEARS = "SELECT count(*) FROM annual_rates"


@pytest.mark.parametrize("stage", [stage.name for stage in STAGES[:-1]])
def test_killed_at_a_stage(small, stage):
    before = published(write(small, NEXT_YEAR))
    assert in_own_process(killed_after_stage, small, stage) == -signal.SIGKILL
    assert published(small) == before
    assert refresh(small, direct=True).refresh_id == 2 and value(small, YEARS) == 4


@pytest.mark.parametrize("interruption", [KeyboardInterrupt, SystemExit, BaseException])
def test_ctrl_c_or_a_signal_says_that_the_results_are_whole(small, caplog, interruption):
    def press(stage, run):
        raise interruption

    before = published(small)
    with pytest.raises(interruption):
        run_stages(small, "direct", press)
    assert "interrupted. The last results are whole" in caplog.text and published(small) == before


def test_killed_at_every_step_of_publishing(small, tmp_path):
    write(small, NEXT_YEAR)
    outcomes = []
    for number in count(1):
        workspace = shutil.copytree(small, tmp_path / str(number))
        before = published(workspace)
        if in_own_process(killed_before_rename, workspace, number) == 0:
            break
        outcomes.append(latest := value(workspace, "SELECT max(refresh_id) FROM refreshes"))
        if latest == 1:
            assert published(workspace) == before
        else:
            assert value(workspace, YEARS) == 4
            assert (workspace / "reports/index.html").read_text().endswith("</html>")
        assert refresh(workspace, direct=True).refresh_id == latest + 1
        assert f"Refresh {latest + 1} of" in (workspace / "reports/index.html").read_text()
        assert len(list((workspace / "archive/refreshes").iterdir())) == latest + 1
    assert set(outcomes) == {1, 2}
    assert rebuild(2, tmp_path / str(number - 1)).is_identical


@pytest.mark.parametrize("room", ["none", "for small files", "for a copy of the warehouse"])
def test_a_full_disk(small, tmp_path, room):
    before = published(write(small, NEXT_YEAR))
    sizes = {"none": 900, "for small files": 200_000}
    limit = sizes.get(room, (small / "warehouse.duckdb").stat().st_size)
    assert in_own_process(out_of_space, small, limit, tmp_path / "log") == 1
    message = (tmp_path / "log").read_text()
    assert "File too large" in message and "Free some space" in message
    assert published(small) == before and not (small / ".railrisk/staging").exists()
    assert refresh(small, direct=True).refresh_id == 2


def test_a_file_that_changes_while_it_is_read(small, monkeypatch):
    copy = shutil.copyfile

    def copy_during_a_write(source, target):
        copy(source, target)
        if source.name == "counts.csv":
            with source.open("a") as file:
                file.write("XX,2017,fire,9\n")

    before = published(small)
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"counts\.csv: changed while"):
        patch.setattr(shutil, "copyfile", copy_during_a_write)
        refresh(small, direct=True)
    assert published(small) == before
    refresh(small, direct=True)
    assert value(small, "SELECT events FROM incident_counts WHERE year = 2017") == 9


@pytest.mark.parametrize("name", ["more.csv.gz", "more.xlsx"])
def test_a_truncated_file(small, name):
    path, table = (
        small / "inputs" / name,
        [("network", "year", "train_km"), *(("YY", year, 5) for year in range(1900, 2020))],
    )
    if name.endswith(".gz"):
        path.write_bytes(gzip.compress("".join(",".join(map(str, row)) + "\n" for row in table).encode()))
    else:
        with Workbook(path) as workbook:
            sheet = workbook.add_worksheet()
            for at, row in enumerate(table):
                sheet.write_row(at, 0, row)
    whole, before = path.read_bytes(), published(small)
    for length in (10, len(whole) // 2, len(whole) - 5):
        path.write_bytes(whole[:length])
        with pytest.raises(InputError, match=name):
            refresh(small, direct=True)
        assert published(small) == before
    path.write_bytes(whole)
    refresh(small, direct=True)
    assert value(small, "SELECT count(*) FROM traffic WHERE network = 'YY'") == 120


def test_two_refreshes_at_once(small):
    write(small, NEXT_YEAR)
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(lambda _: railrisk("refresh", small, "--direct"), range(2)))
    succeeded = sum(result.returncode == 0 for result in results)
    assert succeeded and all(
        result.returncode == 0 or "Another refresh" in result.stderr for result in results
    )
    assert len(rows(small, "FROM refreshes")) == 1 + succeeded and value(small, YEARS) == 4
