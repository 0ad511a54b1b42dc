"""Build a folder from which wadl-field installs on a laptop with no internet."""

import argparse
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCE_ONLY = ["simplekml"]  # pure Python, but published with no wheel
MACOS = "14.0"  # the oldest that the kit serves


@dataclass(frozen=True)
class Laptop:
    """A kind of machine that a kit can be built for."""

    system: str  # as platform.system() gives it
    uv_platform: str | None = None  # None: this machine
    wheel_tags: tuple[str, ...] = ()


def linux(machine: str) -> Laptop:
    versions = [*(f"_2_{minor}" for minor in range(28, 4, -1)), "2014"]
    tags = tuple(f"manylinux{version}_{machine}" for version in versions)
    return Laptop("Linux", f"{machine}-manylinux_2_28", tags)


def macos(uv_machine: str, machine: str) -> Laptop:
    tag = f"macosx_{MACOS.replace('.', '_')}_{machine}"
    return Laptop("Darwin", f"{uv_machine}-apple-darwin", (tag,))


LAPTOPS = {
    "this": Laptop(platform.system()),
    "windows": Laptop("Windows", "x86_64-pc-windows-msvc", ("win_amd64",)),
    "macos": macos("aarch64", "arm64"),
    "macos-intel": macos("x86_64", "x86_64"),
    "linux": linux("x86_64"),
    "linux-arm": linux("aarch64"),
}


class Builder:
    """uv picks the versions, because pip would read environment markers for this machine."""

    def __init__(self, laptop: Laptop, python: str, scratch: Path) -> None:
        self.laptop, self.python, self.scratch = laptop, python, scratch
        self.wheels = scratch / "kit" / "wheels"
        self.tools = scratch / "tools" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    def run(self, *words: str | Path, text: str | None = None) -> str:
        return subprocess.run(
            [self.tools, "-m", *words],
            input=text,
            stdout=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env=os.environ | {"MACOSX_DEPLOYMENT_TARGET": MACOS},
            check=True,
        ).stdout

    def install_tools(self) -> None:
        subprocess.run([sys.executable, "-m", "venv", self.scratch / "tools"], check=True)
        self.run("pip", "install", "--upgrade", "pip", "uv")

    def build_own_wheels(self) -> None:
        self.run("pip", "wheel", "--no-deps", "--wheel-dir", self.wheels, ROOT, *SOURCE_ONLY)

    def resolve(self, *flags: str) -> list[str]:
        """Exact versions for the laptop, with pip itself, which some Pythons come without."""
        [wheel] = self.wheels.glob("wadl_field-*.whl")
        target = ["--python-version", self.python]
        if self.laptop.uv_platform:
            target += ["--python-platform", self.laptop.uv_platform]
        pins = self.run(
            *("uv", "pip", "compile", "-", "--quiet", "--no-header", "--no-annotate"),
            *("--python", self.tools, "--only-binary", ":all:", "--find-links", self.wheels),
            *target,
            *flags,
            text=f"wadl-field @ {wheel.as_uri()}\npip\n",
        )
        return [pin for pin in pins.splitlines() if "==" in pin]

    def download(self, pins: list[str]) -> None:
        self.run(
            *("pip", "download", "--no-deps", "--only-binary", ":all:"),
            *("--dest", self.wheels, "--find-links", self.wheels, "--python-version", self.python),
            *(f"--platform={tag}" for tag in self.laptop.wheel_tags),
            *pins,
        )

    def add_installer(self, name: str) -> None:
        kit = self.wheels.parent
        shutil.copyfile(ROOT / "scripts" / "install_kit.py", kit / "install.py")
        for page in ("README.md", "LICENSE"):
            shutil.copyfile(ROOT / page, kit / page)
        shutil.copytree(ROOT / "docs", kit / "docs")
        label = {"laptop": name, "system": self.laptop.system, "python": self.python}
        (kit / "kit.json").write_text(json.dumps(label), encoding="utf-8")


def build(name: str, python: str, out: Path) -> None:
    """Built aside and then moved, so that a folder at `out` is always a whole kit."""
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".kit-", dir=out.parent) as scratch:
        builder = Builder(LAPTOPS[name], python, Path(scratch).absolute())
        print("Building wadl-field", flush=True)
        builder.install_tools()
        builder.build_own_wheels()
        pins = builder.resolve()
        print(f"Fetching {len(pins)} packages", flush=True)
        builder.download(pins)
        print("Checking that they suffice with no index", flush=True)
        builder.resolve("--no-index")
        builder.add_installer(name)
        builder.wheels.parent.rename(out)


def python_version(text: str) -> str:
    version = re.fullmatch(r"3\.(\d+)(\.\d+)?", text)
    if not version or int(version[1]) < 11:
        raise argparse.ArgumentTypeError("give 3.11 or a later version")
    return f"3.{version[1]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("laptop", nargs="?", choices=LAPTOPS, default="this")
    parser.add_argument(
        "--python",
        type=python_version,
        default=platform.python_version(),
        help="the laptop's Python, such as 3.12; by default, this one",
    )
    parser.add_argument("--out", type=Path, help="by default, dist/kit-LAPTOP-PYTHON")
    arguments = parser.parse_args()
    out = arguments.out or ROOT / "dist" / f"kit-{arguments.laptop}-{arguments.python}"
    if out.exists():
        parser.error(f"{out} exists. Delete it, or choose another folder with --out.")
    try:
        build(arguments.laptop, arguments.python, out)
    except subprocess.CalledProcessError:
        sys.exit("No kit was built; the reason is above. Check the internet and --python.")
    except OSError as error:
        sys.exit(f"No kit was built: {error}")
    size_mb = sum(path.stat().st_size for path in out.rglob("*") if path.is_file()) / 1e6
    print(f"Built {out} ({size_mb:.0f} MB).")
    print(f"Copy it to the laptop and run its install.py with Python {arguments.python}.")


if __name__ == "__main__":
    main()
