"""Tables as people save them give the clean table's positions, or a message with the cause."""

import numpy as np
import pytest

from tests.importers.saved import FIELD, OTHER, UTM, save, table, xy
from wadl_field.errors import InputError
from wadl_field.importers import NeedsCrsError, read_features


def sexagesimal(form, separator=","):
    def angle(degrees, letter):
        d, seconds = divmod(round(-degrees * 3600, 2), 3600)
        m, s = divmod(seconds, 60)
        return form.format(d=int(d), m=int(m), s=f"{s:.2f}", dm=f"{seconds / 60:.4f}", h=letter)

    return "".join(f"{angle(lat, 'S')}{separator}{angle(lon, 'W')}\n" for lat, lon in FIELD)


DMS = "{d}°{m}'{s}\"{h}"
UNSIGNED = [(-lat, -lon) for lat, lon in FIELD]
FORMS = {
    "byte-order mark": table().encode("utf-8-sig"),
    "UTF-16": table("lat\tlon", "{lat}\t{lon}").encode("utf-16"),
    "UTF-16 with no mark": table().encode("utf-16-be"),
    "code page": ("lat,lon\n" + sexagesimal(DMS)).encode("cp1252"),
    "Windows lines": table().replace("\n", "\r\n"),
    "old Mac lines": table().replace("\n", "\r"),
    "semicolons": table("lat;lon", "{lat};{lon}"),
    "Excel's hint": table("sep=;\nlat;lon", "{lat};{lon}"),
    "spaces": table("# lat   lon", "  {lat}   {lon}"),
    "bars": table("lat | lon", "{lat} | {lon}"),
    "decimal commas": table("lat;lon", "{lat};{lon}").replace(".", ","),
    "decimal commas and spaces": table("lat lon", "{lat} {lon}").replace(".", ","),
    "decimal commas in quotes": table('"lat","lon"', '"{lat}","{lon}"').replace(".", ","),
    "decimal commas and commas": table().replace(".", ","),
    "capitals": table("LATITUDE, Longitude", "{lat}, {lon}"),
    "longitude first": table("lng,lat", "{lon},{lat}"),
    "X,Y": table("X,Y", "{lon},{lat}"),
    "Y,X": table("POINT_Y,POINT_X", "{lat},{lon}"),
    "units": table("Longitude (°E),Latitude [deg]", "{lon},{lat}"),
    "Darwin Core": table("decimalLongitude,decimalLatitude", "{lon},{lat}"),
    "German": table("Länge;Breite", "{lon};{lat}"),
    "title": table("Lat and lon of the fence, 2024\n\nlon,lat", "{lon},{lat}"),
    "empty rows": table("\n,\nlat,lon", "{lat},{lon}\n,\n"),
    "comments": table("# fence\nlat,lon", "{lat},{lon}\n# a corner"),
    "header again": table(row="{lat},{lon}\nlat,lon"),
    "extra columns": table("#,x,y,lat,h,lon,poi_latitude,", "#{n},1.5,2.5,{lat},3.5,{lon},0,"),
    "seconds": "lat,lon\n" + sexagesimal(DMS),
    "seconds, no header": sexagesimal(DMS, " "),
    "seconds and spaces": "lat lon\n" + sexagesimal("{d} {m} {s} {h}", " "),
    "decimal minutes": "lat\tlon\n" + sexagesimal("{h}{d} {dm}", "\t"),
    "letters, longitude first": table("", "{lon}W,{lat}S", UNSIGNED),
    "letters in own columns": table("lat,ns,lon,ew", "{lat},S,{lon},W", UNSIGNED),
    "letters in the header": table("Lat (°S),Lon (°W)", ring=UNSIGNED),
}


@pytest.fixture
def read(tmp_path):
    return lambda content, crs=None: read_features(save(tmp_path, "table.csv", content), crs)


def positions(contents):
    return np.array([feature.points[0] for feature in contents.features])


@pytest.mark.parametrize("form", FORMS)
def test_a_form_that_leaves_no_doubt(read, form):
    contents = read(FORMS[form])
    assert positions(contents) == pytest.approx(np.array(FIELD), abs=1e-9)
    assert contents.warnings == ()


@pytest.mark.parametrize(
    "content",
    [
        table(""),
        table("", "{lat};{lon}").replace(".", ","),
        table("", "{n},{lat},{lon},12.5"),
        table("The fence", "P{n} {lat} {lon}"),
        table("a,b"),
        table("id,position", '{n},"{lat}, {lon}"'),
    ],
)
def test_an_assumed_order_is_a_warning(read, content):
    contents = read(content)
    assert positions(contents).tolist() == np.array(FIELD).tolist()
    assert "latitude, then longitude" in contents.warnings[0]


def test_a_longitude_beyond_90_shows_the_order(read):
    assert positions(read("169.25,-77.5\n")).tolist() == [[-77.5, 169.25]]
    assert positions(read("-77.5,169.25\n")).tolist() == [[-77.5, 169.25]]


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("name,lat,lon\na,1.5,2.5\nb,,\n", 3),
        ("lat,lon\nn/a,n/a\n1.5,2.5\n", 2),
        ("lat,lon\n1.5,2.5\n# 1.5001,2.5001\n", 3),
        ("-77.5OO1,169.2501\n-77.5002,169.2502\n", 1),
    ],
)
def test_a_row_is_never_left_out_in_silence(read, content, line):
    contents = read(content)
    assert len(contents.features) == 1
    assert f"line {line}" in contents.warnings[0]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (table() + "-46.5,abc\n", 'Line 6.*"abc"'),
        (table() + "-46.5,\n", "Line 6.*missing"),
        (table() + "#DIV/0!,-70.1\n", "Line 6.*#DIV"),
        (table() + "#N/A,#N/A\n", "Line 6.*#N/A"),
        (table() + "-465001,-70.1\n", "Line 6.*decimal points"),
        ("lat,lon\n169.2,-77.4\n", "swapped"),
        ("name,lat,lon\na,1.5,2.5\npad, 2,1.5,2.5\n", "Line 3 has more cells"),
        ("lat,lon,Lat,Lon\n1.5,2.5,3.5,4.5\n", "could both"),
        ("lat_deg,lat_min,lon_deg,lon_min\n46,30.5,8,15.5\n", "separate columns"),
        ("lat,lon\n", "no positions"),
        ("species,count\nskua,4\n", "headed lat and lon"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(read, content, said):
    with pytest.raises(InputError, match=rf"table\.csv: .*{said}"):
        read(content)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Northing (m),Easting (m)\n", "{y},{x}\n"),
        ("x;y\n", "{x:,.3f};{y:,.3f}\n"),
        ("", "7 {x} {y} 120.5\n"),
    ],
)
def test_eastings_and_northings_need_a_crs(read, header, row):
    content = header + "".join(row.format(x=x, y=y) for x, y in xy(FIELD, UTM))
    assert positions(read(content, UTM)) == pytest.approx(np.array(FIELD), abs=1e-8)
    with pytest.raises(NeedsCrsError, match="crs = "):
        read(content)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Île Café", "cp1252"), ("Северный лагерь у озера", "cp1251"), ("北のキャンプ場", "cp932")],
)
def test_names_in_a_code_page(read, name, encoding):
    contents = read(f"name,lat,lon\n{name},1.5,2.5\n".encode(encoding))
    assert contents.features[0].name == name
    assert encoding in contents.warnings[0]


def test_one_stray_byte_does_not_spoil_the_other_names(read):
    contents = read("name,lat,lon\nCrêpe à l'été brûlé,1.5,2.5\n".encode() + b"Caf\xe9,1.5,2.5\n")
    assert contents.features[0].name == "Crêpe à l'été brûlé"
    assert "line 3" in contents.warnings[0]


def test_runs_of_one_name_are_outlines(read):
    content = table("name,lat,lon", "a,{lat},{lon}") + table("", "b,{lat},{lon}", OTHER)
    found = [(f.kind, f.name, list(f.points)) for f in read(content).features]
    assert found == [("polygon", "a", FIELD), ("polygon", "b", OTHER)]


def test_a_warning_keeps_its_remedy_behind_a_long_file_name(tmp_path):
    path = save(tmp_path, f"{'north colony ' * 9}.csv", "".join(f"{a},{b}\n" for a, b in FIELD))
    assert read_features(path).warnings[0].endswith("above the columns.")
