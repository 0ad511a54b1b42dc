import pytest

from tests.importers import saved
from tests.importers.oversized import OVERSIZED
from tests.importers.saved import save
from wadl_field.errors import InputError
from wadl_field.importers import read_features


@pytest.mark.parametrize("case", OVERSIZED)
def test_a_limit_is_named(tmp_path, case):
    make, said = OVERSIZED[case]
    with pytest.raises(InputError, match="limit") as refusal:
        read_features(save(tmp_path, "big", make()))
    assert said in str(refusal.value)


@pytest.mark.parametrize("entity", ['"inner"', 'SYSTEM "name.txt"'])
def test_entities_are_not_expanded(tmp_path, monkeypatch, entity):
    monkeypatch.chdir(tmp_path)
    save(tmp_path, "name.txt", "outer")
    text = saved.kml().replace("<kml", f"<!DOCTYPE kml [<!ENTITY e {entity}>]><kml")
    with pytest.raises(InputError, match="entities"):
        read_features(save(tmp_path, "a.kml", text.replace("Café", "&e;")))


def test_network_links_are_not_followed(tmp_path):
    linked = save(tmp_path, "linked.kml", saved.kml())
    link = f"<NetworkLink><Link><href>{linked.as_uri()}</href></Link></NetworkLink>"
    with pytest.raises(InputError, match=r"no shapes.*network links"):
        read_features(save(tmp_path, "a.kml", saved.kml(link)))
    own = saved.placemark("own", saved.kml_polygon())
    contents = read_features(save(tmp_path, "b.kml", saved.kml(link, own)))
    assert [feature.name for feature in contents.features] == ["own"]
    assert "network links" in contents.warnings[0]
