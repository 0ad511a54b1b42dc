"""Install this checkout into .venv, if that is not done yet, and run it. Needs only Python.

python scripts/run.py demo     any wadl-field command line; with none, the app
python scripts/run.py test     the tests; further arguments go to pytest
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = Path(os.environ.get("WADL_FIELD_VENV") or ROOT / ".venv").absolute()
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(requirement: str) -> None:
    """Skipped while the dependencies are unchanged, so later runs need no network."""
    stamp = VENV / "wadl-field-installed.txt"
    digest = hashlib.sha256(bytes(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    installed = stamp.read_text(encoding="utf-8") if stamp.exists() and PYTHON.exists() else ""
    if installed in (f"{digest} {requirement}", f"{digest} .[dev]"):
        return
    print(f"Installing into {VENV}. This needs the internet, once.", file=sys.stderr, flush=True)
    if not installed and subprocess.call([sys.executable, "-m", "venv", VENV], stdout=sys.stderr):
        sys.exit(f"Could not make {VENV}. On Debian or Ubuntu, install python3-venv first.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    pip += ["--prefer-binary", "--editable", requirement]
    if subprocess.call(pip, cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip says why above. With no internet: docs/install.md")
    stamp.write_text(f"{digest} {requirement}", encoding="utf-8")


def main(arguments: list) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"wadl-field needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    install(".[dev]" if testing else ".")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is the child's to act on
    if testing:
        on_all_cores = ["-n", "auto", "--dist", "worksteal"]
        return subprocess.call([PYTHON, "-m", "pytest", *on_all_cores, *arguments[1:]], cwd=ROOT)
    return subprocess.call([PYTHON, "-P", "-m", "wadl_field", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
