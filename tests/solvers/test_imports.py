"""networkx takes 0.2 s to import, so what must start quickly does without it."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize("module", ["graph", "problem", "tiles.split", "tiles.worker"])
def test_previews_and_tile_workers_do_not_import_networkx(module):
    code = f"import sys, solvers.{module}; sys.exit('networkx' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
