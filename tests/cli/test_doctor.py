import sys

from wadl_field.cli import checkup


def test_this_installation_is_ready(cli, tmp_path):
    said = cli("doctor", "--json").json
    assert said["ok"] and [check["name"] for check in said["checks"]] == list(checkup.CHECKS)
    assert not list(tmp_path.iterdir())


def test_a_broken_part_is_named_and_the_rest_still_tried(cli, tmp_path, monkeypatch):
    checks = {name: checkup.CHECKS[name] for name in ("terrain", "cache", "sat")}
    monkeypatch.setattr(checkup, "CHECKS", checks)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    (tmp_path / "file").touch()
    monkeypatch.setenv("WADL_FIELD_CACHE", str(tmp_path / "file" / "cache"))
    shown = cli("doctor", status=1)
    assert [line.split()[:2] for line in shown.out.splitlines()[1:4]] == [
        ["FAILED", "terrain"],
        ["FAILED", "cache"],
        ["ok", "sat"],
    ]
    assert "rasterio" in shown.out and "⣿" in shown.out
    assert "not ready (terrain, cache)" in shown.err
