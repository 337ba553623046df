"""What is kept across restarts, and how the state's files fail."""

import json
import os
import resource
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from harness.ctl import LAMP, PAGES, POWER
from harness.paths import ROOT, missing, tool
from harness.process import run
from harness.wait import wait_for

HALL = "smartdisplay/hall"
FORMAT_1 = ROOT / "tests/fixtures/state-1"
SENT = {"pages": [{"name": "sent", "items": [{"name": "power", "type": "ring", "max": 9000}]}]}
NO_UART = {"device": "/nonexistent/uart"}
BOTH_ENDINGS = pytest.mark.parametrize("ending", ["kill", "stop"])


def send_layout(site, layout=SENT):
    site.ctl("layout", "set", "hall", "-", input=json.dumps(layout))


def restart(site, ending="kill", config=None):
    getattr(site.daemon, ending)()
    start(site, config)


def start(site, config=None):
    site.daemon.start(config)
    site.ctl.wait_online()


def files(directory: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in directory.iterdir()}


@BOTH_ENDINGS
def test_everything_returns(site, ending):
    site.hall.tap(LAMP)
    wait_for(lambda: site.ctl.json("get", "hall", "lamp"), "the touch")
    site.ctl("set", "hall", "power", "1234.5", "title", 'Küche "1"\\', "total", 7)
    site.ctl("background", "hall", 4)
    site.ctl("backlight", "hall", 35)
    site.ctl("sync", "hall")
    screen, values = site.hall.screen(), site.ctl.json("get", "hall")
    site.ctl("page", "hall", "energy")
    site.ctl("backlight", "hall", "off")

    getattr(site.daemon, ending)()
    site.hall.reboot()
    start(site)
    site.hall.wait_slot(0, type="number", value=7)
    assert site.hall.state()["backlight"] == 0
    assert site.ctl.json("get", "hall") == values
    site.ctl("backlight", "hall", "on")
    site.ctl("page", "hall", "home", "--wait")
    assert site.hall.screen() == screen


def test_a_clean_stop_leaves_all_in_the_snapshot(site):
    site.ctl("set", "hall", "power", 77)
    site.daemon.stop()
    (site.daemon.state_dir / "state.journal").unlink()
    start(site)
    assert site.ctl.json("get", "hall", "power") == 77


def test_a_layout_is_in_the_snapshot_before_it_is_published(site, broker, probe):
    site.daemon.reload(site.config(mqtt=broker.settings))
    probe.wait(f"{HALL}/status", "online")
    probe.publish(f"{HALL}/layout/set", SENT)
    probe.wait(f"{HALL}/layout/state", lambda message: message.json == SENT)
    site.daemon.kill()
    (site.daemon.state_dir / "state.journal").unlink()  # as a power cut may
    start(site)
    assert site.ctl.json("layout", "get", "hall") == SENT


@BOTH_ENDINGS
def test_a_sent_layout_lasts_until_it_is_reset(site, ending):
    site.ctl("set", "hall", "power", 4500, "title", "kept aside")
    send_layout(site)
    restart(site, ending)
    site.hall.wait_slot(POWER, type="ring", value=50)
    site.ctl("layout", "reset", "hall")
    restart(site, ending)
    site.hall.wait_slot(POWER, type="gauge", value=90)
    assert site.ctl.json("get", "hall", "title") == "kept aside"


@pytest.mark.parametrize("how", ["reload", "restart"])
def test_a_sent_layout_lasts_until_the_files_pages_change(site, how):
    apply = getattr(site.daemon, how)
    send_layout(site)
    config = site.config()
    hall = config["displays"]["hall"]
    hall |= {"label": "Hall", "pages": [dict(reversed(page.items())) for page in PAGES]}
    apply(config)
    site.ctl.wait_online()
    assert site.ctl.json("layout", "get", "hall") == SENT

    for hall["pages"] in (PAGES[:1], PAGES):
        apply(config)
        site.ctl.wait_online()
        assert site.ctl.json("layout", "get", "hall") == {"pages": hall["pages"]}


def test_numbers_at_the_edge_of_a_double_do_not_spoil_the_state(site, broker, probe):
    site.daemon.reload(site.config(mqtt=broker.settings))
    probe.wait(f"{HALL}/status", "online")
    item = {"name": "full", "type": "gauge", "value": sys.float_info.max}
    probe.publish(f"{HALL}/layout/set", {"pages": [{"items": [item]}]})
    probe.wait(f"{HALL}/item/full/state", "100")
    restart(site)
    assert site.ctl.json("get", "hall") == {"full": 100}


def test_a_background_that_another_model_lacks_is_dropped(site):
    config = site.config()
    site.daemon.reload({**config, "displays": {"hall": {"model": "wf57m", "uart": NO_UART}}})
    site.ctl("background", "hall", 300)
    site.daemon.reload({**config, "displays": {"hall": site.hall.config()}})
    assert site.ctl.json("background", "hall") is None


@pytest.mark.parametrize("name", ["state.json", "state.journal"])
def test_a_damaged_file_is_set_aside_and_the_other_serves(site, name):
    site.ctl("set", "hall", "power", 77)
    for number, rubbish in enumerate([b'{"format":1,"seq\0\0\0\n', b"[]\n"], 1):
        site.daemon.stop()
        (site.daemon.state_dir / name).write_bytes(rubbish)
        start(site)
        site.daemon.wait_log(f"{name} is damaged .*\n.* set aside as {name}.damaged-{number}")
        assert (site.daemon.state_dir / f"{name}.damaged-{number}").read_bytes() == rubbish
        assert site.ctl.json("get", "hall", "power") == 77


def test_a_file_that_cannot_be_read_is_set_aside(site):
    site.ctl("set", "hall", "power", 77)
    site.daemon.stop()
    snapshot = site.daemon.state_dir / "state.json"
    snapshot.unlink()
    snapshot.mkdir()  # it opens, and reading fails, as over a bad block
    start(site)
    site.daemon.wait_log("state.json was set aside")
    assert site.ctl.json("get", "hall", "power") == 77


@pytest.mark.parametrize("name", ["state.json", "state.json.new", "state.journal"])
def test_a_newer_format_is_refused_untouched(daemon, name):
    for each in ("state.json", "state.journal"):
        (daemon.state_dir / each).write_text("damaged\n")
    (daemon.state_dir / name).write_text('{"format":2,"other":[]}\n')
    before = files(daemon.state_dir)
    daemon.start({"displays": {}}, wait=False)
    assert daemon.process.wait() == 78
    assert f"{name}: " in daemon.log
    assert "format 2, from a newer smartdisplayd" in daemon.log
    assert files(daemon.state_dir) == before


def test_a_second_daemon_keeps_off_the_directory(daemon):
    first = daemon.start({"displays": {}}).process
    daemon.start(wait=False)
    assert daemon.process.wait() == 1
    assert "another smartdisplayd is using the state directory" in daemon.log
    assert first.running


class Disk:
    """A small tmpfs, in a mount namespace of its own."""

    SCRIPT = """mount -t tmpfs -o size=256k tmpfs "$0" && echo mounted &&
        while read -r mode; do mount -o "remount,$mode" "$0" && echo "is $mode"; done"""

    def __init__(self, processes):
        point = processes.make_directory("disk")
        # Root needs no user namespace, and cannot have one in a chroot.
        unshare = [tool("unshare"), "--mount", *(["--map-root-user"] if os.geteuid() else [])]
        if run([*unshare, "true"]).returncode:
            missing("the right to make a mount namespace")
        self.holder = processes.start(
            [*unshare, "sh", "-c", self.SCRIPT, point], "disk", stdin=subprocess.PIPE, bufsize=0
        )
        self.holder.wait_log("mounted")
        self.path = Path(f"/proc/{self.holder.pid}/root{point}")

    def remount(self, mode):
        since = self.holder.mark()
        self.holder.popen.stdin.write(f"{mode}\n".encode())
        self.holder.wait_log(f"is {mode}", since)

    def fill(self):
        with pytest.raises(OSError, match="No space left"):
            (self.path / "ballast").write_bytes(bytes(1 << 20))


@pytest.fixture
def disk(processes):
    return Disk(processes)


@pytest.fixture
def site_on_disk(disk, site):
    site.daemon.state_dir = disk.path / "state"
    restart(site, "stop")
    site.ctl("set", "hall", "total", 5, "--wait")
    return site


def check_works_but_cannot_save(site, cause):
    site.ctl("set", "hall", "power", 2500)
    site.hall.wait_slot(POWER, value=50)
    assert cause in site.ctl.run("sync", "hall").stderr
    assert site.daemon.log.count(cause) == 1


def check_catches_up(site):
    wait_for(lambda: site.ctl.run("sync", "hall").returncode == 0, "saving to work")
    site.daemon.wait_log("the state is being saved again")
    restart(site)
    assert site.ctl.json("get", "hall").items() >= {"power": 2500, "total": 5}.items()


def test_a_full_disk_wipes_nothing(disk, site_on_disk):
    site = site_on_disk
    site.daemon.stop()
    disk.fill()
    before = files(site.daemon.state_dir)
    start(site)
    assert site.ctl.json("get", "hall", "total") == 5
    check_works_but_cannot_save(site, "No space left on device")
    site.daemon.stop()
    assert files(site.daemon.state_dir) == before


def test_saving_resumes_when_a_full_disk_has_room(disk, site_on_disk):
    disk.fill()
    check_works_but_cannot_save(site_on_disk, "No space left on device")
    (disk.path / "ballast").unlink()
    check_catches_up(site_on_disk)


@pytest.mark.parametrize("damaged", [False, True])
def test_a_read_only_disk_is_read_and_waited_for(disk, site_on_disk, damaged):
    site = site_on_disk
    site.daemon.stop()
    if damaged:
        (site.daemon.state_dir / "state.json").write_text("rubbish")
    disk.remount("ro")
    start(site)
    check_works_but_cannot_save(site, "Read-only file system")
    disk.remount("rw")
    check_catches_up(site)
    assert (b"rubbish" in files(site.daemon.state_dir).values()) == damaged


def test_a_record_that_was_half_written_costs_no_other(site):
    site.ctl("set", "hall", "total", 5)
    send_layout(site, {"pages": [{"name": f"p{n}", "label": "x" * 500} for n in range(99)] + PAGES})
    site.ctl("page", "hall", "home", "--wait")
    journal = site.daemon.journal
    limit = journal.stat().st_size + 10
    assert len(site.daemon.log) < limit / 2, "the limit would cut the log too"
    resource.prlimit(site.daemon.process.pid, resource.RLIMIT_FSIZE, (limit, limit))
    site.ctl("set", "hall", "title", "x" * 50)
    assert not journal.read_bytes().endswith(b"\n")
    restart(site)
    assert site.ctl.json("get", "hall", "total") == 5
    assert "damaged" not in site.daemon.log


def test_a_state_directory_that_is_deleted_is_made_again(site):
    site.ctl("set", "hall", "total", 5)
    shutil.rmtree(site.daemon.state_dir)
    site.ctl("set", "hall", "power", 2500, "--wait")
    site.ctl("set", "hall", "title", "journalled")
    restart(site)
    values = {"power": 2500, "total": 5, "title": "journalled"}
    assert site.ctl.json("get", "hall").items() >= values.items()


def delete(directory, _backup):
    shutil.rmtree(directory)


def empty(directory, _backup):
    for path in directory.iterdir():
        path.unlink()


def copy_back(directory, backup):
    shutil.copytree(backup, directory, dirs_exist_ok=True)


def move_back(directory, backup):
    shutil.rmtree(directory)
    backup.rename(directory)


@pytest.mark.parametrize(
    ("change", "total"), [(delete, 0), (empty, 0), (copy_back, 5), (move_back, 5)]
)
@pytest.mark.parametrize("backup_of", ["a stopped daemon", "a running daemon"])
def test_a_journal_is_not_applied_to_another_state(site, tmp_path, change, total, backup_of):
    site.ctl("set", "hall", "total", 5, "--wait")
    if backup_of == "a stopped daemon":
        site.daemon.stop()
    backup = shutil.copytree(site.daemon.state_dir, tmp_path / "backup")
    if backup_of == "a stopped daemon":
        start(site)
    site.ctl("set", "hall", "total", 6)
    site.daemon.kill()
    change(site.daemon.state_dir, backup)
    start(site)
    assert site.ctl.json("get", "hall", "total") == total


def test_two_state_directories_can_share_a_runtime_directory(site, tmp_path):
    directories = {5: site.daemon.state_dir, 6: tmp_path / "second"}
    for total, site.daemon.state_dir in directories.items():
        restart(site)
        assert site.ctl.json("get", "hall", "total") == 0
        site.ctl("set", "hall", "total", total)
    for total, site.daemon.state_dir in directories.items():
        restart(site)
        assert site.ctl.json("get", "hall", "total") == total


def test_kills_leave_one_journal_and_a_clean_stop_none(site):
    for total in range(1, 4):
        site.ctl("set", "hall", "total", total)
        restart(site)
        restart(site)
        assert site.ctl.json("get", "hall", "total") == total
    assert len(files(site.daemon.runtime_dir)) == 1
    site.daemon.stop()
    assert files(site.daemon.runtime_dir) == {}


def test_without_a_usable_runtime_directory_the_state_directory_serves(site):
    site.daemon.arguments += ["--runtime-dir", site.daemon.config_path / "impossible"]
    restart(site, "stop")
    site.daemon.wait_log("warning: cannot keep the journal in .*impossible")
    site.ctl("set", "hall", "total", 5)
    restart(site)
    assert site.ctl.json("get", "hall", "total") == 5


def test_a_full_runtime_directory_is_reported_and_waited_for(disk, site):
    site.daemon.runtime_dir = disk.path
    site.daemon.stop()
    disk.fill()
    start(site)
    site.daemon.wait_log("cannot write to .*disk: No space left on device")
    site.ctl("set", "hall", "total", 5)
    (disk.path / "ballast").unlink()
    site.daemon.wait_log("the state is being saved again")
    restart(site)
    assert site.ctl.json("get", "hall", "total") == 5


def test_a_kill_loses_nothing_while_the_disk_is_full(disk, site_on_disk):
    disk.fill()
    check_works_but_cannot_save(site_on_disk, "No space left on device")
    restart(site_on_disk)
    restart(site_on_disk)
    assert site_on_disk.ctl.json("get", "hall", "power") == 2500


def test_format_1_opens_whole(daemon, ctl, broker, probe):
    """Every later release must pass this, on the files as they are."""
    for name in ("state.json", "state.journal"):
        shutil.copyfile(FORMAT_1 / name, daemon.state_dir / name)
    config = json.loads((FORMAT_1 / "config.json").read_text())
    ghosts = [f"{HALL}/item/gone/state", "smartdisplay/cellar/status"]
    for topic in ghosts:
        probe.publish(topic, "stale", retain=True)
    daemon.env |= ctl.env
    daemon.start(config | {"mqtt": config["mqtt"] | broker.settings})

    assert ctl.json("get", "hall") == {
        "power": 1234.5,
        "lamp": True,
        "title": 'Küche "21 °C"',
        "count": 65535,
    }
    assert [ctl.json(key, "hall") for key in ("page", "background")] == ["second", 7]
    assert ctl.json("backlight", "hall") == 0
    ctl("backlight", "hall", "on")
    assert ctl.json("backlight", "hall") == 35

    assert ctl.json("get", "porch") == {"level": -2.5}
    assert ctl.json("layout", "get", "porch")["pages"][0]["name"] == "sent"
    ctl("layout", "reset", "porch")
    assert ctl.json("get", "porch") == {"note": "kept aside"}

    for topic in ghosts:
        probe.wait(topic, "")
    assert "damaged" not in daemon.log


def test_format_1_with_rules_and_alarms_opens_whole(wall):
    """Every later release must pass this, on the files as they are."""
    fixture = ROOT / "tests/fixtures/state-1-alarms"
    shutil.copy(fixture / "state.json", wall.daemon.state_dir)
    wall.start(**json.loads((fixture / "display.json").read_text()))
    for name, state in {"bilge": "returned", "low": "acknowledged", "shut": "active"}.items():
        wall.expect(f"alarm/{name}/state", state)

    wall.probe.publish("soc", 21.5)
    wall.probe.publish("soc", 22)
    wall.expect("alarm/low/state", "normal")
    wall.probe.wait("rest")
    assert wall.probe.texts("rest") == ["22"]
    assert wall.probe.texts("charge") == []

    wall.daemon.stop()
    saved = json.loads((wall.daemon.state_dir / "state.json").read_text())["displays"]["hall"]
    assert saved["pins"] == {"setup": 1}
    assert "shut" in [reading["value"] for reading in saved["readings"].values()]
