"""Prose is skipped under any name. Whatever could be a table is not."""

import pytest
from support import write

from railrisk.flows.runtime.non_tables import why_skipped

PROSE = [
    "Dear Ana,\n\nThe figures for 2019, 2020 and 2021 are attached.\nCall me on 555 0100, please.\n\nLuis, 3 March 2024\n",
    "In 2022 there were 1,234 accidents on 1,250,000 km, and 12,5 % were serious.\nThe total was 1,500.\n",
    "Sources\n1.\tEurostat, downloaded on 2024-03-01; see https://example.org/a?x=1\n2.\tERA, table 6\n",
    "Hinweis: Die Zahlen für 2020, 2021 und 2022 sind vorläufig.\r\nStand: 12.03.2024, Referat 21\r\n",
    "\tWe corrected 2019, as agreed.\n\tWe did not correct 2020, yet.\n",
    "The years 2018, 2019, and 2020 are provisional.\n",
    "[ZoneTransfer]\nZoneId=3\n",
    "",
]
TABLES = [
    "network,year,train_km\nIT,2019,234\n",
    "IT,2019,234",
    "year,km\n2019,234\n",
    "a,b\n19,234\n",
    "Land; Jahr; Zahl\nDE; 2019; 5\n",
    "network, year, events, remark\nIT, 2019, 5\n",
    '"network", "year"\n"IT", "2019"\n',
    "Our export, as of March 2024.\n\nid, day, story\n12, 2020-01-01, The train left the rails at a switch.\n",
    "place,id,day\nOld Mill sidings,A-12,3 March 2020\n",
    "network\tyear\nIT\t2019\n",
    "network|year\nIT|2019\n",
    "network~year~events\nIT~2019~5\n",
    "network  year  events\nIT       2019       5\n",
    "A long preface.\n" * 1000 + "network,year\nIT,2019\n",
    '[{"network": "IT"}]',
]


def skipped(tmp_path, content, name="from the ministry.txt", ignored=()):
    return why_skipped(write(tmp_path, {name: content}) / name, f"inputs/{name}", ignored)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_prose_is_skipped_and_a_table_never(tmp_path, encoding):
    assert [text for text in PROSE if not skipped(tmp_path, text.encode(encoding))] == []
    assert [text for text in TABLES if skipped(tmp_path, text.encode(encoding))] == []


@pytest.mark.parametrize("name", ["notes.txt", "README", "data"])
def test_a_table_is_not_skipped_under_the_name_of_a_note(tmp_path, name):
    assert [text for text in TABLES if skipped(tmp_path, text, name)] == []


def test_a_pattern_may_have_backslashes(tmp_path):
    assert skipped(tmp_path, TABLES[0], "old/a.csv", ["inputs\\old\\*"])
