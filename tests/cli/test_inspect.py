import json
from pathlib import Path

import pytest
import shapely

from gapcore.planning.project_file import read_project
from gapcore.readers.layers import Filter
from gapcore.readers.upload import Upload
from tests.support.layers import placed


@pytest.mark.parametrize(
    ("name", "crs", "points", "bbox"),
    [
        ("valencia_res_contenedor.CSV", None, 14_417, (-0.4283, 39.2802, -0.2771, 39.5502)),
        ("madrid_ContenedoresRopa.csv", None, 1_338, (-3.8214, 40.3336, -3.5545, 40.5197)),
        (
            "buenosaires_campanas-verdes_wkt.csv",
            None,
            2_974,
            (-58.5295, -34.6947, -58.3558, -34.5372),
        ),
        (
            "montevideo_Contenedores_domiciliarios.csv",
            "EPSG:31981",
            4_219,
            (-56.2758, -34.9283, -56.0676, -34.7612),
        ),
        ("agueda_ecopontos.kml", None, 264, (-8.5374, 40.5036, -8.2489, 40.6821)),
    ],
)
def test_real_files_give_their_known_rows_and_extent(cli, shared, name, crs, points, bbox):
    options = ["--crs", crs] if crs else []
    code, out, _ = cli("inspect", shared / "samples/containers" / name, "--json", *options)
    assert (code, json.loads(out)["points"]) == (0, points)
    assert json.loads(out)["bbox"] == pytest.approx(bbox, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "crs", "points", "city"),
    [
        ("valencia_vidre.geojson", None, 2_765, (-0.45, 39.27, -0.27, 39.57)),
        ("madrid_RecogidaContenedoresAceiteUsado.csv", None, 122, (-3.9, 40.3, -3.5, 40.6)),
        ("stadt_zuerich_sammelstelle.csv", "EPSG:2056", 173, (8.44, 47.32, 8.63, 47.44)),
    ],
)
def test_real_files_lie_in_their_city(cli, shared, name, crs, points, city):
    options = ["--crs", crs] if crs else []
    summary = json.loads(
        cli("inspect", shared / "samples/containers" / name, "--json", *options)[1]
    )
    assert summary["points"] == points
    assert shapely.box(*city).contains(shapely.box(*summary["bbox"]))


def test_valencia_has_849_refuse_containers_in_its_extract(shared):
    content = (shared / "samples/containers/valencia_res_contenedor.CSV").read_bytes()
    extract = shapely.box(-0.3799, 39.4625, -0.3583, 39.4725)
    found = placed(content, extract, filters=(Filter("tipo", ("RESIDUOS URBANOS",)),))
    assert len(found.frame) + found.left_out["repeated"] == 849


def test_the_summary_counts_rows_positions_and_repeats(cli, tmp_path):
    (tmp_path / "a.csv").write_text("tipo;x;y\na;1,5;2,5\na;1,5;2,5\nb;3,5;4,5\nb;;\n")
    summary = json.loads(cli("inspect", tmp_path / "a.csv", "--json")[1])
    assert [summary[key] for key in ("rows", "points", "distinct")] == [4, 3, 2]
    assert summary["left_out"] == {"no_coordinates": 1}
    assert "bbox          1.5, 2.5, 3.5, 4.5" in cli("inspect", tmp_path / "a.csv")[1]


def test_projected_coordinates_with_no_system_ask_for_one(cli, tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n572120.6,6141423.5\n")
    code, out, err = cli("inspect", tmp_path / "a.csv", "--json")
    assert (code, out) == (1, "")
    assert "--crs" in err


def test_a_missing_file_is_named(cli, tmp_path):
    code, _, err = cli("inspect", tmp_path / "none.csv")
    assert code == 1
    assert "none.csv: No such file" in err


def test_a_project_is_read_whole_and_counted(cli, tmp_path):
    saved = Path(__file__).parents[1] / "fixtures/format-1/project.gap"
    project = read_project(Upload.from_path(saved))
    counts = {
        "fronts": len(project.results),
        "pins": len(project.pins),
        "edits": len(project.edits),
    }
    assert all(counts.values())
    assert json.loads(cli("inspect", saved, "--json")[1]) == {"area": project.area.name, **counts}
    (tmp_path / "cut.gap").write_bytes(saved.read_bytes()[:-50])
    code, out, err = cli("inspect", tmp_path / "cut.gap", "--json")
    assert (code, out) == (1, "")
    assert "damaged" in err


def test_the_summary_shows_the_fractions_and_the_columns_in_doubt(cli, tmp_path):
    (tmp_path / "a.csv").write_text("Bins\nx;y;tipo;estado\n1,5;2,5;Vidrio;1\n3,5;4,5;Resto;2\n")
    summary = json.loads(cli("inspect", tmp_path / "a.csv", "--json")[1])
    assert summary["fractions"] == {"Vidrio": ["glass"], "Resto": ["general"]}
    assert (summary["unused"], summary["skipped_lines"]) == ({"estado": "status"}, {"title": 1})
