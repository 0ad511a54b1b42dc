"""A review's page, and its gaps as GeoJSON and KML."""

import base64
import io
import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from PIL import Image
from pykml.parser import Schema, fromstring
from pytest import approx

from tests.findings import make_gap, make_review
from wadl_field.errors import WriteError
from wadl_field.exporting.review_pages import write_review_pages
from wadl_field.planning.views import NO_GROUND, ViewRaster
from wadl_field.review.findings import ReviewedFlight
from wadl_field.site.frame import Frame

HOSTILE = '<script>&"]]><![CDATA[ \x1b\ud800é'
SVG, KML = "{http://www.w3.org/2000/svg}", "{http://www.opengis.net/kml/2.2}"


def written(review, folder):
    """The page, its map, the GeoJSON's features, and the KML once it has passed the schema."""
    page, geojson, kml = (path.read_bytes() for path in write_review_pages(review, folder))
    Schema("ogckml22.xsd").assertValid(fromstring(kml))
    svg = ElementTree.fromstring(re.search(rb"(?s)<svg.*</svg>", page)[0])
    return page.decode(), svg, json.loads(geojson)["features"], ElementTree.fromstring(kml)


def path_of(svg, name):
    return np.array(
        re.findall(r"(-?[\d.]+) (-?[\d.]+)", svg.find(f".//*[@id='{name}']").get("d")), float
    )


def test_the_page_gives_the_answer_first_and_needs_nothing_else(tmp_path):
    (tmp_path / "notes.txt").write_text("mine", encoding="utf-8")
    review = make_review(ignored={"horizon": 3}, assumed=("No heading.",), warnings=("Late.",))
    page, svg, *_ = written(review, tmp_path)
    text = " ".join(re.sub(r"<[^>]*>", " ", page.partition("<body>")[2]).split())
    assert text.index("The photos cover 68.0% of the ground, and 2.9 ha is missing") < 80
    for said in (
        "2 partly flown 28 35 It broke off",
        "3 photos of the horizon",
        "No heading.",
        "Late.",
    ):
        assert said in text
    assert "<script" not in page and not re.search(r'(href|src)="(?!data:)|url\((?!#)', page)
    assert {"1", "2", "N", "camp", "100 m"} <= {each.text for each in svg.iter(f"{SVG}text")}
    names = {path.name for path in tmp_path.iterdir()}
    assert names == {"notes.txt", "review.html", "gaps.geojson", "gaps.kml"}


def test_the_picture_the_gaps_and_the_photos_lie_in_one_place(tmp_path):
    views = np.full((1500, 1500), 9)
    views[450:600, 450:750], views[:, 1350:] = 0, NO_GROUND
    review = make_review(
        gaps=(make_gap((90, 90, 150, 120)),),
        raster=ViewRaster(0, 0, 0.2, views),
        photos_xy=np.array([(90.0, 90), (150, 120)]),
    )
    _, svg, *_ = written(review, tmp_path)
    image = svg.find(f".//{SVG}image")
    bands = np.array(Image.open(io.BytesIO(base64.b64decode(image.get("href").split(",")[1]))))
    matrix = np.array(image.get("transform")[7:-1].split(), float).reshape(3, 2)
    missing = (np.argwhere(bands == 1)[:, ::-1] + 0.5) / bands.shape[::-1] @ matrix[:2] + matrix[2]
    photos = path_of(svg, "photos")[1:].cumsum(axis=0) / 4
    box_px = shapely.multipoints(path_of(svg, "gaps")).bounds
    assert shapely.multipoints(missing).bounds == approx(box_px, abs=1)
    assert shapely.multipoints(photos).bounds == approx(box_px, abs=0.25)
    assert photos[0, 1] > photos[1, 1]  # north is up


def test_a_large_review_makes_a_small_page_that_lists_every_gap(tmp_path):
    corners_m = [(x, y) for x in range(0, 300, 30) for y in range(0, 300, 30)]
    review = make_review(
        cells=2000,
        gaps=tuple(make_gap((x, y, x + 9, y + 9)) for x, y in corners_m),
        photos_xy=np.random.default_rng(2).uniform(0, 300, (16_000, 2)),
    )
    page, _, features, _ = written(review, tmp_path)
    assert len(page) < 600_000 and page.count("<td>81 m²</td>") == 100
    assert "The map numbers the first 60." in page
    assert sum(feature["properties"]["kind"] == "gap" for feature in features) == 100


@pytest.mark.parametrize("centre", [(46.5, 8.0), (-16.8, 179.9985)], ids=["alps", "fiji"])
def test_gaps_keep_their_ground_and_are_cut_at_longitude_180(tmp_path, centre):
    holed = shapely.box(0, 0, 300, 200).difference(shapely.box(20, 20, 60, 60))
    gap = make_gap((0, 0, 300, 200), centre, shape=holed, area_m2=holed.area, flights=(3,))
    _, _, features, kml = written(make_review(centre, gaps=(gap,)), tmp_path)
    assert [feature["properties"]["kind"] for feature in features] == ["gap", "speck", "lost"]
    assert features[0]["properties"]["flights"] == [3]
    parts = shapely.get_parts(shapely.geometry.shape(features[0]["geometry"]))
    assert len(parts) == 1 + (centre[1] > 179)
    assert all(p.is_valid and p.exterior.is_ccw and p.bounds[2] - p.bounds[0] < 1 for p in parts)
    in_metres = shapely.transform(parts, lambda lon_lat: Frame(centre).to_xy(lon_lat[:, ::-1]))
    assert shapely.union_all(in_metres).symmetric_difference(holed).area < 5
    rings = kml.findall(f".//{KML}LinearRing/{KML}coordinates")
    assert len(rings) == len(parts) + 2  # with the hole and the speck
    assert all(np.ptp([float(at.split(",")[0]) for at in r.text.split()]) < 1 for r in rings)


def test_with_no_gap_the_files_are_valid_and_the_old_gaps_are_gone(tmp_path):
    written(make_review(), tmp_path)
    whole = make_review(
        gaps=(), specks=(), flights=(), covered=1, missing_ha=0, photos_xy=np.empty((0, 2))
    )
    page, _, features, kml = written(whole, tmp_path)
    assert "there is no gap" in page and "<table" not in page
    assert features == [] and kml.find(f".//{KML}Placemark") is None


def test_users_text_stays_text(tmp_path):
    site = make_review().site
    areas = (site.areas[0].model_copy(update={"name": HOSTILE}),) * 2
    homes = (site.homes[0].model_copy(update={"name": HOSTILE}),)
    review = make_review(
        site=site.model_copy(update={"name": HOSTILE, "areas": areas, "homes": homes}),
        gaps=(make_gap((0, 0, 90, 90), place=HOSTILE, area=HOSTILE),),
        flights=(ReviewedFlight(1, "flown", 0, 9, by_log=HOSTILE),),
        **dict.fromkeys(("cards", "warnings", "assumed"), (HOSTILE,)),
    )
    page, _, features, kml = written(review, tmp_path)
    kept = '<script>&"]]><![CDATA[  é'
    assert "<script" not in page and "\x1b" not in page and page.count("&lt;script&gt;") >= 9
    assert features[0]["properties"]["survey_area"] == kept
    assert kml.find(f".//{KML}name").text == f"Gaps: {kept}"
    assert kept in kml.find(f".//{KML}Placemark/{KML}description").text


def test_a_file_in_place_of_the_folder_is_refused_and_kept(tmp_path):
    (tmp_path / "pages").write_text("mine", encoding="utf-8")
    with pytest.raises(WriteError, match="A file is in the way"):
        write_review_pages(make_review(), tmp_path / "pages")
    assert (tmp_path / "pages").read_text(encoding="utf-8") == "mine"
