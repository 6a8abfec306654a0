"""Eurostat's layouts. The figures are synthetic; every layout holds the same ones."""

import gzip
import io
import json
import zipfile

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from support import refresh_tables, rows, write

from railrisk.domain.errors import InputError
from railrisk.flows import inspect_file, refresh

# Thousand train-km by train and country, for 2022 and 2023, with flags.
SERIES = [
    ("TOTAL", "Total", "EU27_2020", "European Union - 27 countries (from 2020)", [("900", ""), ("950", "")]),
    ("TOTAL", "Total", "EL", "Greece", [("10.125", ""), ("11", "p")]),
    (
        "TRN_GD",
        "Goods trains",
        "EU27_2020",
        "European Union - 27 countries (from 2020)",
        [("90", ""), ("95", "")],
    ),
    ("TRN_GD", "Goods trains", "EL", "Greece", [("", "c"), ("", "")]),
]
YEARS = ("2022", "2023")
EXPECTED = [
    ("EL", 2022, "all", 10_125, None),
    ("EL", 2022, "freight", None, "c"),
    ("EL", 2023, "all", 11_000, "p"),
]
OBSERVATIONS = [
    (*names, year, *cell) for *names, cells in SERIES for year, cell in zip(YEARS, cells, strict=True)
]


def old_tsv():
    lines = ["unit,train,vehicle,mot_nrg,geo\\time\t2023 \t2022 ", "THS_TRKM,TOTAL,LOC,TOTAL,EL\t5 \t5 "]
    for train, _, geo, _, cells in SERIES:
        lines.append(
            f"THS_TRKM,{train},TOTAL,TOTAL,{geo}\t"
            + "\t".join(f"{value or ':'} {flag}" for value, flag in cells[::-1])
        )
    return "\n".join(lines) + "\n"


def current_tsv():
    lines = ["freq,train,vehicle,mot_nrg,unit,geo\\TIME_PERIOD\t2022 \t2023 "]
    for train, _, geo, _, cells in SERIES:
        lines.append(
            f"A,{train},TOTAL,TOTAL,THS_TRKM,{geo}\t"
            + "\t".join(f"{value or ':'} {flag.replace('c', '@C')}" for value, flag in cells)
        )
    return "\r\n".join(lines) + "\r\n"


def sdmx(header, row):
    names = ("train", "train_label", "geo", "geo_label", "year", "value", "flag")
    return (
        header
        + "\n"
        + "".join(row.format(**dict(zip(names, item, strict=True))) + "\n" for item in OBSERVATIONS)
    )


SDMX_1 = "DATAFLOW,LAST UPDATE,freq,train,vehicle,mot_nrg,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG"
FLOW = "ESTAT:RAIL_TF_TRAVEH(1.0)"


def json_stat(sparse):
    values = [float(item[5]) if item[5] else None for item in OBSERVATIONS]
    codes = {
        "unit": ["THS_TRKM"],
        "vehicle": ["TOTAL"],
        "mot_nrg": ["TOTAL"],
        "train": ["TOTAL", "TRN_GD"],
        "geo": ["EU27_2020", "EL"],
        "time": YEARS,
    }
    return json.dumps(
        {
            "class": "dataset",
            "value": {at: value for at, value in enumerate(values) if value} if sparse else values,
            "status": {at: item[6].replace("c", "|C") for at, item in enumerate(OBSERVATIONS) if item[6]},
            "id": list(codes),
            "size": [len(items) for items in codes.values()],
            "dimension": {
                name: {
                    "category": {
                        "index": {code: items.index(code) for code in sorted(items)} if sparse else items
                    }
                }
                for name, items in codes.items()
            },
        }
    )


def data_browser(with_codes):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as workbook:
        workbook.add_worksheet("Summary").write(5, 0, "Train movements [rail_tf_traveh__custom_1]")
        for number, series in enumerate((SERIES[:2], SERIES[2:]), 1):
            lines = [
                ["Data extracted on 01/01/2025 from [ESTAT]"],
                ["Dataset: ", "Train movements [rail_tf_traveh__custom_1]"],
                [],
                ["Train [TRAIN]", None, f"{series[0][1]} [{series[0][0]}]"]
                if with_codes
                else ["Train", None, series[0][1]],
                ["Vehicles", None, "Total"],
                ["Motor energy", None, "Total"],
                ["Unit of measure", None, "Thousand train-kilometres"],
                [],
                ["TIME", *["TIME"] * with_codes, "2022", None, "2023", None],
                [*["GEO (Codes)"] * with_codes, "GEO (Labels)"],
                *(
                    [
                        *[geo] * with_codes,
                        label,
                        *(item for value, flag in cells for item in (float(value) if value else ":", flag)),
                    ]
                    for _, _, geo, label, cells in series
                ),
                [],
                ["Special value"],
                [":", "not available"],
            ]
            sheet = workbook.add_worksheet(f"Sheet {number}")
            for at, line in enumerate(lines):
                sheet.write_row(at, 0, line)
    return buffer.getvalue()


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.tsv", text)
    return buffer.getvalue()


LAYOUTS = {
    "old.tsv": old_tsv(),
    "current.tsv": current_tsv(),
    "current.tsv.gz": gzip.compress(current_tsv().encode()),
    "current.zip": zipped(table=current_tsv()),
    "utf16.tsv": current_tsv().encode("utf-16"),
    "codes.csv": sdmx(SDMX_1, FLOW + ",01/01/25,A,{train},TOTAL,TOTAL,THS_TRKM,{geo},{year},{value},{flag}"),
    "labels.csv": sdmx(
        SDMX_1,
        FLOW
        + ",01/01/25,Annual,{train_label},Total,Total,Thousand train-kilometres,{geo_label},{year},{value},{flag}",
    ),
    "both.csv": sdmx(
        SDMX_1,
        FLOW
        + ",01/01/25,A:Annual,{train}:{train_label},TOTAL:Total,TOTAL:Total,THS_TRKM:Mille,{geo}:{geo_label},{year},{value},{flag}",
    ),
    "version_2.csv": sdmx(
        "STRUCTURE,STRUCTURE_ID,freq,train,vehicle,mot_nrg,unit,geo,TIME_PERIOD,OBS_VALUE,CONF_STATUS",
        "dataflow," + FLOW + ",A,{train},TOTAL,TOTAL,THS_TRKM,{geo},{year},{value},{flag}",
    ),
    "version_2_names.csv": sdmx(
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,freq,Time frequency,train,Train,vehicle,Vehicles,mot_nrg,Motor energy,unit,Unit of measure,"
        "geo,Geopolitical entity (reporting),TIME_PERIOD,Time,OBS_VALUE,Observation value,OBS_FLAG,Observation status (Flag) V2 structure",
        "dataflow,"
        + FLOW
        + ",Trains,A,Annual,{train},{train_label},TOTAL,Total,TOTAL,Total,THS_TRKM,Thousand,{geo},{geo_label},{year},,{value},,{flag},",
    ),
    "sparse.json": json_stat(sparse=True),
    "dense.json": json_stat(sparse=False),
    "labels.xlsx": data_browser(with_codes=False),
    "codes.xlsx": data_browser(with_codes=True),
}
VICTIMS = "unit,accident,victim,pers_cat,geo\\time\t2020 \n"


def read(tmp_path, name, content):
    (reading,) = inspect_file(write(tmp_path, {name: content}) / name, tmp_path)
    return reading


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_rows(tmp_path, name):
    reading = read(tmp_path, name, LAYOUTS[name])
    assert reading.rows.select("network", "year", "service", "train_km", "flags").rows() == EXPECTED
    assert reading.findings == []
    assert reading.rows_filtered >= 4


def test_each_value_keeps_its_own_row_and_flags(tmp_path):
    text = VICTIMS + "NR,TOTAL,INJ,TOTAL,AT\t7 \nNR,DERAIL,KIL,TOTAL,AT\t1 \nNR,TOTAL,KIL,TOTAL,AT\t3 p\n"
    refresh(write(tmp_path, {"inputs/victims.tsv": text}), direct=True)
    assert rows(tmp_path, "SELECT killed, seriously_injured, flags FROM casualties") == [(3, 7, "p")]
    assert rows(tmp_path, "SELECT column_name, source_row, flags FROM value_origins ORDER BY 1") == [
        ("killed", 4, "p"),
        ("seriously_injured", 2, None),
    ]
    assert rows(
        tmp_path, "SELECT column_name, year FROM quality_findings WHERE code = 'provisional_value'"
    ) == [("killed", 2020)]
    assert rows(tmp_path, "SELECT rows_read, rows_filtered, rows_merged, rows_kept FROM source_files") == [
        (3, 1, 1, 1)
    ]


def test_so_does_each_value_in_every_member_of_an_archive(tmp_path):
    both = VICTIMS + "NR,TOTAL,INJ,TOTAL,{0}\t7 \nNR,TOTAL,KIL,TOTAL,{0}\t3 p\n"
    archive = zipped(a=both.format("AT"), b=both.format("BE"))
    refresh_tables(write(tmp_path, {"inputs/victims.zip": archive}))
    assert rows(
        tmp_path, "SELECT network, column_name, source_row, flags FROM value_origins ORDER BY ALL"
    ) == [
        (network, *origin)
        for network in ("AT", "BE")
        for origin in [("killed", 3, "p"), ("seriously_injured", 2, None)]
    ]


def test_a_sources_entry_filters_and_renames_a_published_table(tmp_path):
    settings = '[[sources]]\npath = "inputs/*"\nyears = [2023, 2023]\nlabels.network.EL = "Hellas"\n'
    refresh(
        write(tmp_path, {"inputs/a.xlsx": LAYOUTS["labels.xlsx"], "railrisk.toml": settings}), direct=True
    )
    assert rows(tmp_path, "SELECT network, year, train_km, flags, source_row FROM traffic") == [
        ("Hellas", 2023, 11_000, "p", 12)
    ]


def test_victims_of_some_accident_types_are_not_casualties(tmp_path):
    types = ["COLLIS", "COLLIS_X_LVLCROS", "DERAIL", "LVLCROS", "RSTK_MOT", "RSTK_FIRE", "OTH"]
    lines = [f"NR,{name},KIL,TOTAL,AT\t2 \n" for name in types]
    assert read(tmp_path, "all.tsv", VICTIMS + "".join(lines)).rows["killed"].to_list() == [12]
    some = read(tmp_path, "some.tsv", VICTIMS + "".join(lines[:-1]))
    assert some.table is None
    assert "only some types" in some.findings[0].message


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("gdp.tsv", "unit,na_item,geo\\time\t2020 \nEUR,B1GQ,AT\t1 \n"),
        ("estat_rail_ac_dnggood.tsv", "unit,accident,geo\\time\t2020 \nNR,TOTAL,AT\t1 \n"),
        ("a.csv", "DATAFLOW,unit,geo,TIME_PERIOD,OBS_VALUE\nESTAT:ROAD_PA_MOV(1.0),MIO_PKM,AT,2020,1\n"),
    ],
)
def test_another_table_is_skipped_with_a_warning(tmp_path, name, text):
    reading = read(tmp_path, name, text)
    assert (reading.table, reading.rows_filtered, reading.findings[0].code) == (None, 1, "skipped_file")


SUICIDES = "freq,unit,geo\\TIME_PERIOD\t2022 \nA,NR,DE\t684 \nA,NR,EU27_2020\t2399 \n"
SUICIDES_CUBE = {
    "class": "dataset",
    "label": "Suicides involving railways",
    "value": [684],
    "id": ["unit", "geo", "time"],
    "size": [1, 1, 1],
    "dimension": {
        name: {"category": {"index": [code]}}
        for name, code in (("unit", "NR"), ("geo", "DE"), ("time", "2022"))
    },
}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("estat_tran_sf_railsu.tsv", SUICIDES),
        ("rail suicides.tsv", SUICIDES),
        ("a.json", json.dumps(SUICIDES_CUBE)),
        (
            "a.csv",
            "DATAFLOW,freq,unit,geo,TIME_PERIOD,OBS_VALUE\nESTAT:TRAN_SF_RAILSU(1.0),A,NR,DE,2022,684\n",
        ),
    ],
    ids=range(4),
)
def test_suicides_are_an_indicator(tmp_path, name, text):
    reading = read(tmp_path, name, text)
    assert reading.table == "indicators"
    assert reading.rows.select("network", "year", "indicator", "value").rows() == [
        ("DE", 2022, "suicides", 684)
    ]


def test_a_nameless_count_by_country_is_not_taken_for_suicides(tmp_path):
    reading = read(tmp_path, "a.tsv", SUICIDES)
    assert (reading.table, "start the file's name with its code" in reading.findings[0].message) == (
        None,
        True,
    )


def test_labels_in_another_language_are_refused_with_advice(tmp_path):
    text = "DATAFLOW,freq,unit,accident,geo,TIME_PERIOD,OBS_VALUE\nESTAT:TRAN_SF_RAILAC(1.0),Jährlich,Anzahl,Insgesamt,Portugal,2022,90\n"
    with pytest.raises(InputError, match="in English, or with codes"):
        read(tmp_path, "a.csv", text)


def test_figures_under_an_unknown_code_are_reported(tmp_path):
    reading = read(
        tmp_path, "a.tsv", "unit,accident,geo\\time\t2020 \nNR,TOTAL,AT\t3 \nNR,UNK,AT\t3 \nNR,UNK,BE\t0 \n"
    )
    assert reading.rows["event_type"].to_list() == ["all"]
    assert "1 figures were not read" in reading.findings[0].message


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (old_tsv()[:-8], "row 6.*not whole"),
        (old_tsv().replace("11 p", "1x1 "), "row 4.*not a number"),
        (old_tsv().replace("2023", "soon"), "not a year"),
        (json_stat(sparse=False).replace("900.0, ", ""), "do not fit"),
        (json_stat(sparse=True)[:-20], "not valid JSON"),
        (zipped(one=old_tsv(), other="a\tb\n1\t2\n"), "and others"),
    ],
    ids=lambda item: item if len(item) < 30 else "",
)
def test_damage_is_refused(tmp_path, content, complaint):
    with pytest.raises(InputError, match=complaint):
        read(tmp_path, "file.txt", content)


@given(
    st.sampled_from(["old.tsv", "codes.csv", "version_2_names.csv", "sparse.json", "dense.json"]),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 12), st.text(',\t\n\\:"{}[]*-e.09 @|é', max_size=4)),
        min_size=1,
        max_size=3,
    ),
)
def test_any_edit_gives_rows_or_a_clear_error(tmp_path, name, edits):
    text = LAYOUTS[name]
    for share, removed, inserted in edits:
        at = int(share * len(text))
        text = text[:at] + inserted + text[at + removed :]
    try:
        readings = inspect_file(write(tmp_path, {name: text}) / name, tmp_path)
    except InputError as error:
        assert all(problem.file and problem.remedy for problem in error.problems)
    else:
        assert all(min(item.rows_filtered, item.rows_merged) >= 0 for item in readings)
