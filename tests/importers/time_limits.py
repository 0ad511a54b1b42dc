"""Times each refusal of an oversized file: python -m tests.importers.time_limits"""

import tempfile
import time
from pathlib import Path

from tests.importers.oversized import OVERSIZED
from tests.importers.saved import save
from wadl_field.errors import InputError
from wadl_field.importers import read_features


def main():
    with tempfile.TemporaryDirectory() as folder:
        for case, (make, _) in OVERSIZED.items():
            path = save(Path(folder), "big", make())
            start = time.perf_counter()
            try:
                read_features(path)
            except InputError:
                print(f"{case:<22}refused in {time.perf_counter() - start:.2f} s")
            else:
                raise SystemExit(f"{case} was not refused")


if __name__ == "__main__":
    main()
