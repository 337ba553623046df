"""Builds a small C library, for a program under test to preload."""

from pathlib import Path

from harness.paths import tool
from harness.process import run


def preload_env(source: Path, directory: Path) -> dict[str, str]:
    """Compiles `source` into `directory`, and returns the environment that preloads it."""
    library = directory / source.with_suffix(".so").name
    built = run([tool("cc"), "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", library, source])
    assert built.returncode == 0, built.stderr
    return {"LD_PRELOAD": str(library), "ASAN_OPTIONS": "verify_asan_link_order=0"}
