"""smartdisplay-sim as a program: its options, its text, its web server and --config."""

import http.client
import json
import re
import signal
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness.bus import Bus
from harness.daemon import Daemon
from harness.paths import program
from harness.process import Processes, run
from harness.sim import Display, RefusedError, Simulator
from harness.wait import TIMEOUT, wait_equal, wait_for


def simulate(*arguments: str | Path, commands: str = "quit\n"):
    return run([program("smartdisplay-sim"), *arguments], input=commands)


def test_it_prints_the_screen_and_the_frames() -> None:
    result = simulate("-f", "-e", "tap 1", commands="jump\nwait 20\nstate\nquit\n")
    assert result.returncode == 0
    assert "601#2B01200801000000  report slot 1 touch = 1" in result.stdout
    assert " 1 toggle at 180,10 style 0 1 " in " ".join(result.stdout.split())
    assert 'unknown command "jump"' in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "complaint"),
    [
        (["-d", "a,model=tft-99"], 1, 'no model "tft-99", only oled-3.55'),
        (["-d", "a,node=128"], 1, 'node must be a whole number from 1 to 127, not "128"'),
        (["-d", "a", "-d", "b"], 1, "a on the same link is node 123 too"),
        (["-d", "a,colour=red"], 1, 'not "colour"'),
        (["-l", "http"], 1, "port must be a whole number"),
        (["-c", "absent.json"], 1, "absent.json"),
        (["home.json"], 2, "goes after --config"),
    ],
)
def test_mistakes_are_named(arguments: list[str], status: int, complaint: str) -> None:
    result = simulate(*arguments)
    assert (result.returncode, complaint in result.stderr) == (status, True), result.stderr


def test_no_file_of_the_users_is_replaced(tmp_path: Path) -> None:
    own = tmp_path / "config.json"
    own.write_text('{"displays": {}}')
    assert "File exists" in simulate("-s", own).stderr
    assert "would be overwritten" in simulate("-c", own, "--dir", tmp_path).stderr
    assert own.read_text() == '{"displays": {}}'


def test_a_finger_needs_something_to_work(hall: Display) -> None:
    with pytest.raises(RefusedError, match="slot 0, which shows an item of type gauge"):
        hall.tap(0)
    assert hall.counters["touches_sent"] == 0


def fetch(sim: Simulator, path: str, body: bytes | None = None, **headers: str):
    connection = http.client.HTTPConnection(urlsplit(sim.url).netloc, timeout=TIMEOUT)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request("GET" if body is None else "POST", path, body, headers)
    with connection.getresponse() as reply:
        text = reply.read().decode()
    connection.close()
    return reply.status, text


@pytest.fixture
def served(sim: Simulator) -> Simulator:
    return sim.start("--listen", "0")


def test_the_page_is_on_loopback_and_built_in(served: Simulator) -> None:
    assert served.url.startswith("http://127.0.0.1:")
    assert "<title>smartdisplay-sim" in fetch(served, "/")[1]
    assert fetch(served, "/main.c")[0] == 404


def test_commands_and_state_over_http(served: Simulator) -> None:
    assert fetch(served, "/command", b"tap hall 1", Origin=served.url[:-1])[0] == 200
    state = json.loads(fetch(served, "/state?after=0", Host="localhost:9000")[1])
    assert state["displays"][0]["items"][1]["value"] == 1
    assert "report slot 1 touch = 1" in [entry["words"] for entry in state["traffic"]]
    for bad in (b"", b"quit", b"tap \xff\xfe", b"set hall \xff=1", b"x " * 100):
        status, text = fetch(served, "/command", bad)
        assert (status, json.loads(text)["ok"]) == (400, False)
    assert fetch(served, "/command?tap")[0] == 405


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example"},
        {"Host": "localhost.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_other_sites_are_refused(served: Simulator, headers: dict[str, str]) -> None:
    assert fetch(served, "/state", **headers)[0] == 403
    assert fetch(served, "/command", b"reboot", **headers)[0] == 403
    assert served.display("hall").counters["boots"] == 0


def test_a_port_in_use_is_reported(served: Simulator) -> None:
    result = simulate("--listen", urlsplit(served.url).netloc)
    assert (result.returncode, "Address already in use" in result.stderr) == (1, True)


def display(node: int, **more: object) -> dict[str, object]:
    return {"model": "tft-4.3", "can": {"interface": "can0", "node": node}, **more}


def test_a_configuration_is_played_without_its_devices(sim: Simulator, tmp_path: Path) -> None:
    path = tmp_path / "mine.json"
    stored = {"name": "p", "stored": 0, "items": [{"name": "i", "type": "slider", "slot": 2}]}
    mqtt = {"host": "broker.invalid", "username": "u", "password": "secret", "base_topic": "wall"}
    displays = {"a": display(5, pages=[stored]), "b": display(6)}
    path.write_text(json.dumps({"mqtt": mqtt, "displays": displays}))
    sim.start("--config", path, "--mqtt-port", "1")

    copy = json.loads((sim.directory / "config.json").read_text())
    assert copy["mqtt"] == {"host": "127.0.0.1", "port": 1, "base_topic": "wall"}
    assert copy["dbus"] == "off"
    assert copy["displays"]["b"]["can"] == {"slcan": sim.display("a").device, "node": 6}
    sim.display("a").reboot()
    sim.display("a").wait_slot(2, type="slider")


def test_saves_are_followed(sim: Simulator, tmp_path: Path) -> None:
    path = tmp_path / "mine.json"
    path.write_text(json.dumps({"displays": {"a": display(5), "b": display(6)}}))
    sim.start("--config", path)
    sim.display("a").tap(1)

    path.write_text('{"displays":\n{"a": oops}}')
    assert "line 2" in wait_for(lambda: sim.seen("problem"))[-1]["error"]
    assert [state["name"] for state in sim.command("state")] == ["a", "b"]

    since = sim.mark()
    draft = tmp_path / "draft"
    draft.write_text(json.dumps({"displays": {"c": display(6), "a": display(5, label="A")}}))
    draft.replace(path)
    wait_for(lambda: sim.seen("configured", since))
    assert [(each["name"], each["label"]) for each in sim.command("state")] == [
        ("a", "A"),
        ("c", None),
    ]
    assert sim.display("a").slots()[1]["value"] == 1, "an unchanged display keeps its screen"


def play(sim: Simulator, bus: Bus, hall: dict[str, object]) -> str:
    """Start the simulator on a file with one display, and return the copy for a daemon."""
    path = sim.directory / "mine.json"
    path.write_text(json.dumps({"displays": {"hall": hall}}))
    sim.env = bus.env
    sim.start("--config", path, "--session-bus", "--listen", "0")
    return (sim.directory / "config.json").read_text()


def test_the_faults_of_a_layout_are_those_of_check(
    sim: Simulator, bus: Bus, daemon: Daemon
) -> None:
    items = [
        {"type": "gauge"},
        {"type": "text", "x": 50, "y": 100, "style": 5, "value": "On it"},
        {"type": "toggle", "x": 159},
        {"type": "toggle", "x": 209},
        {"type": "indicator", "x": 276, "y": 60},
        {"type": "text", "y": 200, "style": 5, "value": "Too long for its box"},
        {"type": "text", "x": 200, "y": 200, "style": 3, "value": "i"},
    ]
    items = [{"name": f"i{slot}", **item} for slot, item in enumerate(items)]
    hall = display(5, model="tft-3.5", pages=[{"items": items}])
    daemon.env = bus.env
    daemon.start(play(sim, bus, hall))
    sim.display("hall").wait_slot(6, text="i")
    looks = {slot: item["look"] for slot, item in sim.display("hall").slots().items()}

    marked = {
        "overlaps": [slot for slot, look in looks.items() if look["overlaps"]],
        "off the screen": [slot for slot, look in looks.items() if look["off_screen"]],
        "too wide": [slot for slot, look in looks.items() if look["cut"]],
    }
    assert marked == {"overlaps": [0, 2], "off the screen": [4, 6], "too wide": [5]}
    warnings = daemon.check({"displays": {"hall": hall}}).stderr.splitlines()
    for words, slots in marked.items():
        lines = " ".join(line for line in warnings if words in line and "pixels, and a" not in line)
        assert sorted(map(int, re.findall(r'[("]i(\d)', lines))) == slots, warnings


def test_unplaced_items_of_a_stored_page_do_not_overlap(sim: Simulator, bus: Bus) -> None:
    kinds = ["gauge", "gauge", "toggle", "slider", "progress"]
    items = [{"name": f"i{slot}", "type": kind} for slot, kind in enumerate(kinds)]
    play(sim, bus, display(5, pages=[{"stored": 0, "items": items}]))
    sim.display("hall").reboot()
    sim.display("hall").wait_slot(4, type="progress")
    looks = [item["look"] for item in sim.display("hall").slots().values()]
    assert [(look["overlaps"], look["off_screen"]) for look in looks] == [([], False)] * 5


PAGES = [{"name": "one", "items": []}, {"name": "two", "items": []}]


def wait_pages(sim: Simulator, **expected: object) -> None:
    wait_equal(lambda: sim.display("hall").state()["pages"], expected)


def test_pages_are_turned_only_with_a_daemon_that_answers(
    sim: Simulator, bus: Bus, daemon: Daemon
) -> None:
    copy = play(sim, bus, display(5, pages=PAGES))
    wait_pages(sim, problem="the daemon is not running")
    with pytest.raises(RefusedError, match="the daemon is not running"):
        sim.command("page", "two")

    daemon.env = bus.env
    daemon.start(copy)
    wait_pages(sim, names=["one", "two"], current="one")
    assert fetch(sim, "/command", b"page hall two", Origin="http://other.example")[0] == 403
    for bad in (b"page hall", b"page hall three", b"page hall \xff"):
        assert fetch(sim, "/command", bad)[0] == 400
    assert fetch(sim, "/command", b"page hall two")[0] == 200
    wait_pages(sim, names=["one", "two"], current="two")

    daemon.process.signal(signal.SIGSTOP)
    try:
        wait_pages(sim, problem="the daemon does not answer")
    finally:
        daemon.process.signal(signal.SIGCONT)
    bus.stop()
    wait_for(lambda: "problem" in sim.display("hall").state()["pages"])
    bus.start()
    wait_pages(sim, names=["one", "two"], current="two")


def test_the_pages_of_another_display_are_left_alone(
    sim: Simulator, bus: Bus, daemon: Daemon, processes: Processes
) -> None:
    other = Simulator(processes)
    namesake = other.add("hall")
    other.start()
    daemon.env = bus.env
    daemon.start({"dbus": "session", "displays": {"hall": namesake.config(pages=PAGES)}})
    play(sim, bus, display(5, pages=PAGES))
    wait_pages(sim, problem="the daemon drives another display of this name")
    with pytest.raises(RefusedError, match="another display"):
        sim.command("page", "two")
