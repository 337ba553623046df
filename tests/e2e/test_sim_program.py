"""smartdisplay-sim as a program: its options, its text, its web server and --config."""

import http.client
import json
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from harness.paths import program
from harness.process import run
from harness.sim import Display, RefusedError, Simulator
from harness.wait import TIMEOUT, wait_for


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
