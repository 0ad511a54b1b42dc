"""Install wadl-field from the kit that this file lies in. Uses no network."""

import argparse
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

KIT = Path(__file__).resolve().parent


def check_laptop() -> None:
    try:
        kit = json.loads((KIT / "kit.json").read_text(encoding="utf-8"))
    except (OSError, ValueError):
        sys.exit(f"{KIT} is not a whole kit. Copy the entire folder that build_kit.py made.")
    wanted = (kit["system"], kit["python"])
    here = (platform.system(), "{}.{}".format(*sys.version_info))
    if here != wanted:
        message = "This kit is for {} with Python {}, and this is {} with Python {}."
        sys.exit(message.format(*wanted, *here) + " Use that Python, or build another kit.")


def install(folder: Path) -> Path:
    """Returns the folder that holds the command."""
    commands = folder / ("Scripts" if os.name == "nt" else "bin")
    wheels = KIT / "wheels"
    [pip], [own] = wheels.glob("pip-*.whl"), wheels.glob("wadl_field-*.whl")
    # The kit's own pip runs from its wheel: Debian's Python cannot add one without the network.
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder], check=True)
    pip_install = [str(commands / "python"), str(pip / "pip"), "--isolated", "install", "--quiet"]
    pip_install += ["--disable-pip-version-check", "--no-index", "--force-reinstall"]
    subprocess.run([*pip_install, "--find-links", wheels.as_uri(), own], check=True)
    return commands


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--to",
        type=Path,
        default=Path.home() / "wadl-field-app",
        help="the folder to install into (default: %(default)s)",
    )
    folder = parser.parse_args().to.absolute()
    check_laptop()
    if folder.is_dir() and any(folder.iterdir()) and not (folder / "pyvenv.cfg").exists():
        sys.exit(f"{folder} holds other files. Choose a new folder with --to.")
    print(f"Installing into {folder}", flush=True)
    try:
        commands = install(folder)
    except (OSError, ValueError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed. Check that the disk has 1 GB free, that the kit was copied "
            "whole, and that it was built for this laptop's processor."
        )
    status = subprocess.call([commands / "wadl-field", "doctor"])
    print(f"\nThe command is {commands / 'wadl-field'}")
    print(f"Add {commands} to PATH to start it from any folder.")
    return status


if __name__ == "__main__":
    sys.exit(main())
