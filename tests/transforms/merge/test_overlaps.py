"""A Form 54 extract without its key beside a full file. The reports are synthetic."""

import pytest
from support import write

from railrisk.domain.errors import InputError
from railrisk.flows import inspect_file, refresh
from railrisk.transforms.merge.overlaps import overlapping_extracts

FILES = {
    "inputs/full.csv": "RAILROAD,INCDTNO,RR3,INCDTNO3,IYR3,IMO3,YEAR,YEAR4,MONTH,DAY,JOINTCD,TYPE,TYPEQ,"
    "CASKLD,CASINJ,ACCDMG,ACCAUSE,STATION\n"
    "AA,42,AA,42,05,03,05,2005,03,09,1,01,1,0,0,90000,H221,ALPHA\n"
    "CC,9,BB,7,05,04,05,2005,04,20,1,01,1,0,0,12000,M302,BETA\n",
    "inputs/extract.csv": "reportingrailroadcode,accidentnumber,date,time,accidenttype,stateabbr,totaldamagecost\n"
    "AA,42,03/09/2005,3:10 AM,Derailment,OH,90000\n"
    "CC,9,04/20/2005,1:45 PM,Derailment,OH,12000\n"
    "CC,3,04/20/2006,1:45 PM,Derailment,OH,15000\n",
    "railrisk.toml": "",
}


def test_the_refresh_stops_before_an_accident_counts_twice(tmp_path):
    with pytest.raises(InputError, match="lists the same accidents of 2005"):
        refresh(write(tmp_path, FILES), direct=True)


def test_an_extract_may_add_other_years(tmp_path):
    entry = '[[sources]]\npath = "inputs/extract.csv"\nyears = [2006, 2006]\n'
    root = write(tmp_path, FILES | {"railrisk.toml": entry})
    readings = [item for file in (root / "inputs").iterdir() for item in inspect_file(file, root)]
    assert sum(item.rows.height for item in readings) == 3
    assert not overlapping_extracts(readings)


@pytest.mark.parametrize(
    ("report", "count"),
    [
        ("BB,7,04/20/2005,1:45 PM,Derailment,OH,12000", 1),  # the other railroad's report of a joint accident
        ("CC,9,04/20/2005,1:45 PM,Derailment,OH,12000", 0),  # the same name, so the merge counts it once
        ("BB,7,04/20/2005,6:10 PM,Derailment,TX,31000", 0),
    ],
)
def test_two_extracts_that_list_one_accident_under_two_names(tmp_path, report, count):
    extract = FILES["inputs/extract.csv"]
    other = f"{extract.splitlines()[0]}\n{report}\n"
    root = write(tmp_path, {"inputs/a.csv": extract, "inputs/b.csv": other, "railrisk.toml": ""})
    readings = [item for file in (root / "inputs").iterdir() for item in inspect_file(file, root)]
    assert ["on 2005-04-20" in item.message for item in overlapping_extracts(readings)] == [True] * count
