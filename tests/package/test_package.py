"""The product as it is installed, from the .deb and from a clone, in folders of the test's own."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from harness.ctl import OK, PAGES, POWER
from harness.paths import ROOT, missing, tool
from harness.process import run
from harness.sim import Simulator
from harness.wait import wait_equal

MANUALS = ["smartdisplayd.8", "smartdisplayctl.1", "smartdisplay-sim.1", "smartdisplayd-config.5"]


def succeed(*argv, **more):
    result = run(argv, timeout=900, **more)
    assert result.returncode == 0, f"{argv}\n{result.stdout[-4000:]}{result.stderr[-4000:]}"
    return result.stdout


@pytest.fixture(scope="module")
def unpacked(deb, tmp_path_factory):
    root = tmp_path_factory.mktemp("unpacked")
    succeed("dpkg-deb", "--extract", deb, root)
    return root


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """The last commit, built and installed into ../prefix."""
    if not (ROOT / ".git").exists():
        missing("a git checkout")
    source = tmp_path_factory.mktemp("clone") / "source"
    succeed(tool("git"), "clone", "--quiet", ROOT.as_uri(), source)
    succeed("autoreconf", "-i", cwd=source)
    succeed("./configure", f"--prefix={source.parent / 'prefix'}", "CFLAGS=-O0", cwd=source)
    succeed("make", f"-j{os.cpu_count()}", cwd=source)
    succeed("make", "install", cwd=source)
    return source


@pytest.fixture
def main_job(processes, daemon, broker, probe, bus, monkeypatch, tmp_path):
    """Runs the three programs in a folder: a value, a touch, a reboot and a kill."""

    def check(programs):
        monkeypatch.setattr("harness.paths.BUILD", programs)
        monkeypatch.chdir(tmp_path)
        sim = Simulator(processes)
        hall = sim.add("hall")
        sim.start()
        daemon.env |= bus.env
        displays = {"hall": hall.config(pages=PAGES)}
        daemon.start({"mqtt": broker.settings, "dbus": "system", "displays": displays})
        assert daemon.process.popen.args[0] == str(programs / "smartdisplayd")
        probe.wait("smartdisplay/hall/status", "online")
        probe.publish("smartdisplay/hall/item/power/set", 2500)
        hall.wait_slot(POWER, type="gauge", value=50)
        hall.tap(OK)
        probe.wait("smartdisplay/hall/item/ok/event", lambda m: m.json["event_type"] == "release")
        screen = hall.screen()
        daemon.kill()
        hall.reboot()
        daemon.start()
        wait_equal(hall.screen, screen)
        values = succeed(programs / "smartdisplayctl", "--json", "get", "hall", env=bus.env)
        assert json.loads(values)["power"] == 2500

    return check


def test_the_deb_does_the_main_job(unpacked, main_job):
    main_job(unpacked / "usr/bin")


def test_a_clone_does_the_main_job_without_its_sources(clone, main_job):
    moved = clone.rename(clone.with_name("moved"))
    try:
        main_job(clone.parent / "prefix/bin")
    finally:
        moved.rename(clone)


def test_lintian_finds_no_error(deb):
    succeed(tool("lintian"), "--allow-root", "--fail-on", "error", deb)


def test_the_deb_has_what_a_service_needs(deb, unpacked):
    (unit,) = unpacked.glob("**/systemd/system/smartdisplayd.service")
    assert "ExecStart=/usr/bin/smartdisplayd\n" in unit.read_text()
    assert succeed("dpkg-deb", "--info", deb, "conffiles") == "/etc/smartdisplayd/config.json\n"
    for path in [
        "lib/sysusers.d/smartdisplayd.conf",
        "share/bash-completion/completions/smartdisplayctl",
        "share/dbus-1/interfaces/io.smartdisplay1.xml",
        "share/dbus-1/system-services/io.smartdisplay1.service",
        "share/dbus-1/system.d/io.smartdisplay1.conf",
        "share/doc/smartdisplayd/service.md",
        "share/smartdisplayd/drop-ins/net-admin.conf",
        "share/smartdisplayd/examples/80-can0.network",
    ]:
        assert (unpacked / "usr" / path).is_file(), path
    config = unpacked / "etc/smartdisplayd/config.json"
    succeed(unpacked / "usr/bin/smartdisplayd", "--check", "-c", config)


def test_the_deb_has_every_example(unpacked):
    shared = unpacked / "usr/share/smartdisplayd/examples"
    places = {each: shared / each.name for each in (ROOT / "config").iterdir() if each.is_dir()}
    assert {ROOT / "config/home-assistant", ROOT / "config/node-red"} <= set(places)
    places[ROOT / "config/examples"] = unpacked / "usr/share/doc/smartdisplayd/examples"
    places[ROOT / "systemd/examples"] = shared
    for folder, place in places.items():
        for path in filter(Path.is_file, folder.rglob("*")):
            assert (place / path.relative_to(folder)).read_bytes() == path.read_bytes(), path


@pytest.mark.parametrize(
    ("folder", "companion"), [("home-assistant", "blueprint.yaml"), ("node-red", "flow.json")]
)
def test_an_installed_example_is_ready_to_use(unpacked, clone, folder, companion):
    for prefix in (unpacked / "usr", clone.parent / "prefix"):
        place = prefix / "share/smartdisplayd/examples" / folder
        assert (place / companion).is_file()
        succeed(prefix / "bin/smartdisplayd", "--check", "-c", place / "config.json")


def test_the_manual_names_only_files_that_are_installed(unpacked):
    pages = "".join(page.read_text() for page in unpacked.glob("usr/share/doc/smartdisplayd/*.md"))
    named = set(re.findall(r"/(usr/share/smartdisplayd/[\w/@.-]*\w)", pages))
    assert "usr/share/smartdisplayd/examples/node-red/flow.json" in named
    assert "usr/share/smartdisplayd/examples/home-assistant/blueprint.yaml" in named
    assert [path for path in named if not (unpacked / path).exists()] == []
    assert re.findall(r"\bcp +(?:config|systemd)/\S+", pages) == []


@pytest.mark.parametrize("library", ["liblzma", "libarchive"])
def test_only_the_importer_needs_the_unpackers(unpacked, library):
    assert library in succeed("readelf", "-d", unpacked / "usr/bin/smartdisplayctl")
    assert library not in succeed("readelf", "-d", unpacked / "usr/bin/smartdisplayd")


@pytest.mark.parametrize("name", MANUALS)
def test_a_manual_formats_cleanly(unpacked, name):
    path = unpacked / f"usr/share/man/man{name[-1]}/{name}.gz"
    result = run([tool("man"), "--warnings", "--local-file", path], {"MANWIDTH": "80"})
    assert (result.returncode, result.stderr) == (0, "")
    assert "SEE ALSO" in result.stdout
    assert not re.search(r"@\w+@", result.stdout)


def test_make_install_keeps_an_edited_configuration(clone):
    prefix = clone.parent / "prefix"
    config = prefix / "etc/smartdisplayd/config.json"
    succeed(prefix / "bin/smartdisplayd", "--check")
    config.write_text("mine")
    succeed("make", "uninstall", cwd=clone)
    assert [path for path in prefix.rglob("*") if path.is_file()] == [config]
    succeed("make", "install", cwd=clone)
    assert config.read_text() == "mine"
    shutil.copy(ROOT / "config/config.json", config)


def test_under_usr_local_the_policy_goes_where_the_bus_looks(clone, tmp_path):
    succeed("make", "install-data", "prefix=/usr/local", f"DESTDIR={tmp_path}", cwd=clone)
    assert (tmp_path / "etc/dbus-1/system.d/io.smartdisplay1.conf").is_file()
