"""The ground under the briefing's map."""

import base64
import io
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from defusedxml import ElementTree
from PIL import Image

from exporters import FORMATS
from exporters.briefing.chart import Chart
from tests.exporters.days import busy_plan
from tests.pictures import QUARTERS, write_geotiff
from tests.sites import at, write_terrain
from wadl_field.exporting.day import build_day
from wadl_field.exporting.ground import printed_ground
from wadl_field.geo.basemap.sources import MapSources
from wadl_field.site.map_files import MapFiles


def briefing_map(folder, terrain=None, **files):
    """The map as text, its picture, and the chart that says where things lie on them."""
    site = (plan := busy_plan()).site
    site = site.model_copy(update={"survey": site.survey.model_copy(update={"terrain": terrain})})
    ground = partial(printed_ground, site, MapSources(MapFiles(**files), folder))
    day = replace(build_day(plan), ground=ground)
    svg = FORMATS["briefing"].write(day).files["map.svg"].decode("utf-8")
    jpeg = base64.b64decode(re.search(r'jpeg;base64,([^"]+)', svg)[1])
    return svg, Image.open(io.BytesIO(jpeg)), Chart.of_day(day)


def test_the_terrain_is_pale_in_grey_with_contours_in_their_places(tmp_path):
    ridge = write_terrain(tmp_path / "ridge.tif", lambda x, y: 305 - abs(x - 100) / 2, cell_m=10)
    (tmp_path / "nests.csv").write_text("name,lat,lon\n<b>&,{},{}".format(*at(45, 45)), "utf-8")
    svg, picture, chart = briefing_map(tmp_path, ridge, overlays=["nests.csv"])
    greys = picture.convert("L")
    sunny, shaded = (greys.getpixel(chart.point(at(x_m, 60))) for x_m in (50, 150))
    assert sunny > shaded + 25 and np.min(greys) > 165
    root = ElementTree.fromstring(svg)
    contours = root.find(".//*[@id='ground']/{*}path").get("d")
    starts_px = np.array(re.findall(r"M(-?[\d.]+)", contours), dtype=float)
    for x_m in (90, 110):  # at 300 m
        assert abs(starts_px - chart.point(at(x_m, 60))[0]).min() < 1
    words = " ".join(root.itertext())
    assert "contours, " in words and re.search(r" 2\d0 ", words) and "<b>&" in words


def test_a_backdrop_lies_under_its_own_ground_and_is_pale(tmp_path):
    write_geotiff(tmp_path / "old.tif", at(60, 60), "EPSG:3035")
    _, picture, chart = briefing_map(tmp_path, backdrop="old.tif")
    for (east, north), colour in QUARTERS.items():
        found = picture.getpixel(chart.point(at(60 + 15 * east, 60 + 15 * north)))
        assert found == pytest.approx([255 if full else 170 for full in colour], abs=12)
