from tests.sites import at, box
from wadl_field.site.changes import describe_changes


def test_a_setting_is_not_reported_again_for_the_areas_that_follow_it(load):
    assert describe_changes(load(), load()) == []
    assert describe_changes(load(), load("survey.spacing_m=20.5", "aircraft.max_range_m=900")) == [
        "aircraft.max_range_m was unset and is now 900.",
        "survey.spacing_m was 30 and is now 20.5.",
    ]


def test_shapes_and_spots_are_named(load):
    zone = {"name": "mast", "points": box(100, 100, 130, 130)}
    before = load(no_fly=[zone], gate=[{"name": "gap", "at": at(0, 0)}])
    after = load(no_fly=[zone | {"clearance_m": 20}], boundary={"points": box(-99, -99, 400, 400)})
    assert describe_changes(before, after) == [
        'No-fly zone "mast" has changed.',
        'Boundary "boundary" is new.',
        'Gate "gap" is gone.',
    ]


def test_terrain_goes_by_its_content(load, tmp_path):
    for name, data in (("a.tif", b"1"), ("copy.tif", b"1"), ("b.tif", b"2")):
        (tmp_path / name).write_bytes(data)
    first, copy, other = (load(f"survey.terrain={name}.tif") for name in ("a", "copy", "b"))
    assert describe_changes(first, copy) == []
    assert describe_changes(first, other)[0].startswith("survey.terrain was")
