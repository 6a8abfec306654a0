"""Registers in their owners' terms, with their own columns, and with bad rows. All are synthetic."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
from support import railrisk, rows, value, write

from railrisk.domain.errors import InputError
from railrisk.domain.workspace import Workspace
from railrisk.flows import assess_register, refresh
from railrisk.flows.assets.load import load_assets

CASES = Path(__file__).parent / "cases"
HEADER = "kind,name,gauge,tracks,support_distance_m,switches,use,trains.passenger.per_day,trains.passenger.speed_kmh"
ROW = "structure_impact,A,iberian,2,4.25,no,road_medium,150,160"
OWN_HEADERS = """
[[sources]]
path = "assets/register_own_headers.xlsx"
constants.kind = "structure_impact"
[sources.columns]
name = "Código"
gauge = "Ancho"
tracks = "Nº vías"
support_distance_m = "Distancia al eje (m)"
switches = "Desvío"
use = "Uso"
trains.passenger.per_day = "Trenes viajeros/día"
trains.passenger.speed_kmh = "V viajeros"
trains.passenger.passengers = "Viajeros"
"trains.freight.per_day" = "Trenes mercancías/día"
"trains.freight.speed_kmh" = "V mercancías"
damage_level = "Nivel daño"
robust = "Robusta"
measures.containment_wall.investment_eur = "Coste murete (€)"
measures.containment_wall.life_years = "Vida"
"""
EXPORT = (
    "Inventario\n\nCódigo;Línea;Dist (cm);Uso;Trenes/año;Estado\n"
    "P1;100;425,5;Autovía A-2;54750;En servicio\nP2;;300;camino;3650;en servicio\nP3;200;?;?;?;Demolido\n"
)
ENTRY = """
[[sources]]
path = "assets/list.csv"
columns = { name = "codigo", support_distance_m = "Dist (cm)", use = "Uso", "notes.line" = "Línea" }
fill_down = ["Línea"]
labels.use = { "Autovia*" = "motorway", Camino = "road_low" }
drop.Estado = ["demolido"]
scale.support_distance_m = 0.01
[sources.constants]
kind = "structure_impact"
gauge = "iberian"
tracks = 2
switches = false
trains.passenger = { per_day = 12.125, speed_kmh = 160 }
"""


def ranked(folder, text, settings="", **options):
    write(folder, {"assets/list.csv": text, "railrisk.toml": settings})
    return assess_register(folder / "assets/list.csv", **options)


def by_name(name):
    return {row["asset"]: row for row in assess_register(CASES / name)}


def test_the_same_register_under_three_sorts_of_header(tmp_path):
    extra = assess_register(CASES / "register_extra_columns.xlsx")
    first = next(row for row in extra if row["asset"] == "PS-001")
    assert (len(extra), first["Línea"], first["PK"], first["Latitud"]) == (200, "300", "486+640", "40.48511")
    write(tmp_path, {"railrisk.toml": OWN_HEADERS})
    assert assess_register(CASES / "register_own_headers.xlsx", tmp_path) == extra

    with pytest.raises(InputError, match="row 11, column support_distance_m"):
        assess_register(CASES / "register_one_blank.xlsx")
    partial = assess_register(CASES / "register_one_blank.xlsx", allow_bad_rows=True)
    assert (partial[0]["verdict"], len(partial)) == ("undetermined", 200)
    assert "row 11, column support_distance_m" in partial[0]["cautions"] and partial[0]["pk"]
    risks = {row["asset"]: row["risk_value"] for row in extra}
    assert all(row["risk_value"] == risks[row["asset"]] for row in partial[1:])


def test_every_step_of_a_mapping(tmp_path):
    plain = (
        f"{HEADER}\nstructure_impact,P1,iberian,2,4.255,no,motorway,12.1250,160\n"
        "structure_impact,P2,iberian,2,3,no,road_low,12.1250,160\n"
    )
    found, expected = ranked(tmp_path, EXPORT, ENTRY), ranked(tmp_path, plain)
    assert [row["indicators"] for row in found] == [row["indicators"] for row in expected]
    assert [(row["asset"], row["line"]) for row in found] == [("P2", "100"), ("P1", "100")]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"Dist (cm)"', '"Dist (mm)"', "Did you mean Dist (cm)?"),
        ("scale.support_distance_m", "scale.support_distance", "key scale.support_distance"),
        ("scale.support_distance_m", "scale.use", "only a key that takes a number"),
        ("labels.use", "labels.Uso", "key labels.Uso"),
        ('Camino = "road_low"', 'Senda = "road_low"', "row 5, column Uso (use), value 'camino'"),
        ("switches = false", "switches = false\nrobsut = true", "Did you mean robust?"),
        ('kind = "structure_impact"', "", "Add constants.kind"),
        ("drop.Estado", "drop.Estad", "Did you mean Estado?"),
        ('["demolido"]', '["*"]', "Check keep and drop"),
    ],
)
def test_a_wrong_mapping_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError) as error:
        ranked(tmp_path, EXPORT, ENTRY.replace(old, new))
    assert words in str(error.value)


def test_a_renamed_register_is_not_read_without_its_entry(tmp_path):
    entry = '[[sources]]\npath = "assets/bridges_2025.csv"\nscale.trains.passenger.per_day = 2\n'
    write(tmp_path, {"assets/bridges_2026.csv": f"{HEADER}\n{ROW}\n", "railrisk.toml": entry})
    _, (problem,) = load_assets(Workspace.at(tmp_path))
    assert "assets/bridges_2026.csv has no entry" in problem.message


def test_stray_quotation_marks_swallow_no_row_of_a_mapped_register(tmp_path):
    with pytest.raises(InputError, match="runs on into other rows"):
        ranked(
            tmp_path, EXPORT.replace("En servicio", '"En servicio').replace("en servicio", 'en uso"'), ENTRY
        )


@pytest.mark.parametrize(
    "header",
    [
        *("robsut", "Robusta", "damage", "Damage lvl", "damage_level_2024", "densly_occupied", "netwrok"),
        *("passengers", "trains.passenger.pasengers", "trians.freight.per_day", "trains_freight_per_day"),
        *("freight.per_day", "measure.platform.life_years", "discount_rate", "structure class (A/B)"),
    ],
)
def test_a_misspelt_key_is_no_column_of_the_users(tmp_path, header):
    with pytest.raises(InputError) as error:
        ranked(tmp_path, f"{HEADER},{header}\n{ROW},1\n")
    assert [problem.column for problem in error.value.problems] == [header]


def test_own_columns_stay_text_and_hide_none_of_ours(tmp_path):
    own = ["line", "track", "P.K.", "length_m", "name of road", "type", "position", "notes.robust"]
    (row,) = ranked(tmp_path, f"{HEADER},{','.join(own)}\n{ROW}{',007' * len(own)}\n")
    assert row["own_columns"] == dict.fromkeys([*own[:-2], "notes.position", "robust"], "007")
    assert row["position"] == 1


def test_thousands_are_not_read_as_thousandths(tmp_path):
    found = by_name("euro_thousands.csv")
    assert found["With dot"]["benefit_cost_ratio"] == found["Plain"]["benefit_cost_ratio"]
    without_sign = (CASES / "euro_thousands.csv").read_text(encoding="utf-8").replace(" €", "")
    for text in (without_sign, f"{HEADER}\n{ROW.replace('150', '1.200')}\n"):
        with pytest.raises(InputError, match="decimal mark"):
            ranked(tmp_path, text)


def test_blank_traffic_is_marked_in_the_ranking():
    found = by_name("blank_traffic.csv")
    assert "default of 200 trains" in found["Traffic blank"]["cautions"]
    assert "No freight train" in found["Freight blank"]["cautions"]
    assert found["Traffic filled"]["cautions"] == found["Freight filled"]["cautions"] == ""


def test_a_damaged_structure_sorts_first():
    found = by_name("damaged_ranks_last.csv")
    assert (
        list(found) == ["Damaged", "Sound", "Quiet", "Far away"] and "Repair" in found["Damaged"]["actions"]
    )


def test_a_damaged_structure_that_is_out_of_scope_does_not_sort_among_the_safe(tmp_path):
    far = "structure_impact,Far and damaged,iberian,2,9.0,yes,motorway,150,160,,,N4\n"
    found = ranked(tmp_path, (CASES / "damaged_ranks_last.csv").read_text() + far)
    assert [row["asset"] for row in found] == ["Damaged", "Far and damaged", "Sound", "Quiet", "Far away"]
    assert found[1]["verdict"] == "out_of_scope" and "damage of level N4" in found[1]["actions"]


def test_no_freight_needs_no_speed():
    expected = by_name("blank_traffic.csv")["Freight blank"]["indicators"]
    assert by_name("zero_freight.csv")["No freight"]["indicators"] == expected


BAD_ROWS = (
    f"{HEADER},network,line\n{ROW},,1\n{ROW},,2\n{ROW.replace(',A,', ',,')},,3\n"
    f"{ROW.replace('structure_impact,A', 'bridge,B')},,4\n{ROW.replace(',A,', ',C,')},YY,=5\n"
)


def test_the_flag_ranks_the_good_rows(tmp_path):
    write(tmp_path, {"list.csv": BAD_ROWS})
    result = railrisk("risk", tmp_path / "list.csv", "--allow-bad-rows", "--format", "json")
    found = [(row["line"], row["verdict"]) for row in json.loads(result.stdout)]
    assert sorted(found[:4]) == [(line, "undetermined") for line in ("2", "3", "4", "=5")]
    assert found[4:] == [("1", "alarp")] and "4 rows could not be assessed" in result.stderr
    assert "not keys of an asset: line" in result.stderr


def test_a_refresh_maps_registers_and_lists_bad_rows_first(small):
    write(
        small, {"assets/bad.csv": BAD_ROWS, "railrisk.toml": "[risk]\nallow_bad_rows = true\n" + OWN_HEADERS}
    )
    shutil.copy(CASES / "register_own_headers.xlsx", small / "assets")
    refresh(small, direct=True)
    assert (
        rows(small, "SELECT verdict FROM asset_ranking ORDER BY position LIMIT 4") == [("undetermined",)] * 4
    )
    own = json.loads(value(small, "SELECT own_columns FROM asset_ranking WHERE asset = 'PS-001'"))
    assert (own["PK"], own["Latitud"]) == ("486+640", "40.48511")
    assert "4 rows" in value(small, "SELECT message FROM quality_findings WHERE code = 'bad_rows'")
    sheet = pl.read_excel(small / "reports/railrisk.xlsx", sheet_name="Ranking", infer_schema_length=None)
    assert sheet.filter(asset="PS-001").select("PK", "Latitud").rows() == [("486+640", 40.48511)]
    assert sheet.filter(asset="C")["line"].to_list() == ["=5"]


BUILDING = (
    "kind,name,consequence_class,floor_area_m2,collapses,scenarios.slab.collapsed_area_m2,"
    "scenarios.slab.failure_probability\nbuilding,Good,CC2,2000,,100,0.0001\n"
)


@pytest.mark.parametrize(
    "row",
    [
        "building,Bad,CC2,large,tables/falls.csv,100,0.0001",
        "house,Bad,CC2,2000,./tables/falls.csv,100,0.0001",
        "building,Bad,CC2,2000,Fals.csv,100,0.0001",
    ],
)
def test_the_table_of_a_bad_row_stops_nothing_but_a_stray_file_does(tmp_path, row):
    table = "collapsed_area_m2,fatalities\n100,2\n"
    files = {"assets/list.csv": f"{BUILDING}{row}\n", "assets/tables/falls.csv": table}
    write(tmp_path, files | {"railrisk.toml": "[risk]\nallow_bad_rows = true\n"})
    loaded, problems = load_assets(Workspace.at(tmp_path))
    assert ([bool(file.problems) for file in loaded], problems) == ([False, True], [])
    write(tmp_path, {"assets/stray.csv": table})
    assert [problem.file for problem in load_assets(Workspace.at(tmp_path))[1]] == ["assets/stray.csv"]


def test_without_a_network_the_operator_and_the_track_type_are_the_users_own(tmp_path):
    (plain,) = ranked(tmp_path, f"{HEADER}\n{ROW}\n")
    (row,) = ranked(tmp_path, f"{HEADER},operator,Track type,Operador\n{ROW},North,ballast,Norte\n")
    assert row["own_columns"] == {"operator": "North", "Track type": "ballast", "Operador": "Norte"}
    assert (row["verdict"], row["cautions"]) == (plain["verdict"], plain["cautions"])


def test_any_kind_shows_its_operator(tmp_path):
    text = (
        f"{HEADER},network,operator,consequence_class,floor_area_m2,scenarios.slab.collapsed_area_m2,"
        f"scenarios.slab.failure_probability\n{ROW},,North,,,,\nbuilding,B,,,,,,,,,South,CC2,2000,100,0.0001\n"
    )
    found = ranked(tmp_path, text)
    assert {row["asset"]: row["operator"] for row in found} == {"A": "North", "B": "South"}
    assert not any("operator" in row["cautions"] for row in found)
