"""Installs Home Assistant and Node-RED under build/home, once, from Debian, PyPI and npm."""

import fcntl
import hashlib
import os
import shlex
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pytest

from harness.paths import ROOT, missing, tool
from harness.process import Arguments, run

HERE = Path(__file__).parent
TARGET = (ROOT / "build/home").resolve()  # npm ci fails behind a symbolic link

# Home Assistant needs a newer Python than Debian 12 has, so one is taken from a later Debian.
# Each suite has a list of requirements here, with the newest release that its Python runs.
PYTHONS = {"trixie": "3.13.5", "forky": "3.14.8"}
SUITE = os.environ.get("SMARTDISPLAY_HOME_SUITE", "trixie")
NEWEST_SUITE = "forky"
KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def step(argv: Arguments) -> str:
    result = run(argv, timeout=500)
    if result.returncode != 0:
        command = shlex.join(map(str, argv))
        pytest.fail(f"cannot install: {command}\n{result.stdout}{result.stderr}", pytrace=False)
    return result.stdout


def once(name: str, recipe: bytes, install: Callable[[Path], None]) -> Path:
    """Return a directory that `install` has filled, anew if `recipe` has changed."""
    directory = TARGET / name
    stamp = directory / f"done-{hashlib.sha256(recipe).hexdigest()}"
    TARGET.mkdir(parents=True, exist_ok=True)
    with (TARGET / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests may run side by side
        if not stamp.exists():
            shutil.rmtree(directory, ignore_errors=True)
            directory.mkdir()
            install(directory)
            stamp.touch()
    return directory


def debian_mirror() -> str:
    query = ["indextargets", "--format", "$(REPO_URI)", "Origin: Debian", "Label: Debian"]
    mirrors = step([tool("apt-get"), *query]).split()
    return mirrors[0] if mirrors else missing("Debian's package lists: run apt-get update")


def download(apt: Path, suite: str, *packages: str) -> list[Path]:
    """Fetch packages with all that they need. The host's own apt state is not touched."""
    for name in ("lists/partial", "archives/partial", "nothing"):
        (apt / name).mkdir(parents=True)
    (apt / "status").touch()
    (apt / "sources.list").write_text(f"deb [signed-by={KEYRING}] {debian_mirror()} {suite} main\n")
    options = {
        "Dir::State": apt,
        "Dir::State::status": apt / "status",
        "Dir::Cache": apt,
        "Dir::Etc::SourceList": apt / "sources.list",
        "Dir::Etc::SourceParts": apt / "nothing",
        "Acquire::Languages": "none",
        "Acquire::Retries": 3,
    }
    # As a file that is read last, so that it also drops the host's hooks.
    (apt / "apt.conf").write_text(
        "".join(f'{key} "{value}";\n' for key, value in options.items())
        + "#clear APT::Update;\n#clear DPkg;\n"
    )
    apt_get = [tool("apt-get"), "-c", apt / "apt.conf"]
    step([*apt_get, "update"])
    step([*apt_get, "install", "--yes", "--download-only", "--no-install-recommends", *packages])
    return sorted(apt.glob("archives/*.deb"))


def python_name(suite: str) -> str:
    return "python" + PYTHONS[suite].rpartition(".")[0]


def unpack_python(suite: str, root: Path) -> None:
    for package in download(root / "apt", suite, python_name(suite), "libstdc++6"):
        step([tool("dpkg-deb"), "--extract", package, root])
    shutil.rmtree(root / "apt")


def home_assistant(suite: str) -> tuple[Arguments, dict[str, str]]:
    """Return the command and the environment of a Python that can import Home Assistant."""
    requirements = HERE / f"requirements-{suite}.txt"

    def install(site: Path) -> None:
        pip = [sys.executable, "-m", "pip", "install", "--target", site, "-r", requirements]
        foreign = ["--python-version", PYTHONS[suite], "--ignore-requires-python"]
        step([*pip, *foreign, "--only-binary=:all:", "--no-deps", "--no-compile", "--quiet"])

    usr = (
        once(f"python-{suite}", python_name(suite).encode(), partial(unpack_python, suite)) / "usr"
    )
    site = once(f"home-assistant-{suite}", requirements.read_bytes(), install)
    loader = next(usr.glob("lib/*/ld-linux*"))
    return (
        [loader, "--library-path", loader.parent, usr / "bin" / python_name(suite)],
        {"PYTHONHOME": str(usr), "PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": ""},
    )


def node_red() -> Arguments:
    """Return the command that runs Node-RED."""

    def install(directory: Path) -> None:
        shutil.copytree(HERE / "node-red", directory, dirs_exist_ok=True)
        lean = ["--omit=optional", "--ignore-scripts", "--no-audit", "--no-fund"]
        step([tool("npm"), "ci", "--prefix", directory, *lean])

    directory = once("node-red", (HERE / "node-red/package-lock.json").read_bytes(), install)
    return [tool("node"), directory / "node_modules/node-red/red.js"]
