import json
import shutil
from dataclasses import dataclass

import pytest

from tests.cli.camp import write_site
from wadl_field.cli import main


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command line in this process, in an empty folder, and checks its exit status."""
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        capsys.readouterr()
        result = Result(main([str(word) for word in words]), *capsys.readouterr())
        assert result.status == status, result.err
        return result

    return run


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "field.toml")


@pytest.fixture(scope="session")
def planned_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("planned")
    assert main(["plan", str(write_site(folder / "field.toml")), "--jobs", "1"]) == 0
    return folder / "field.plan.json"


@pytest.fixture
def plan(site, planned_once):
    """The saved plan of `site`."""
    return site.parent / shutil.copy(planned_once, site.parent)
