"""smartdisplay-sim, driven through its JSON lines."""

import json
import queue
import subprocess
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from harness.paths import program
from harness.process import Process, Processes
from harness.wait import TIMEOUT, wait_for

State = dict[str, Any]
Event = dict[str, Any]


class RefusedError(Exception):
    """The simulator refused a command."""


def pairs(options: dict[str, object]) -> list[str]:
    words = {True: "yes", False: "no"}
    return [f"{k}={words[v] if isinstance(v, bool) else v}" for k, v in options.items()]


class Display:
    """One simulated panel. docs/simulator.md lists the commands, and the keys of the state."""

    def __init__(self, sim: "Simulator", name: str) -> None:
        self.sim = sim
        self.name = name

    def command(self, verb: str, *words: object, **options: object) -> Any:
        """Run any command on this display, such as command("once", "lose_reply", index=0x2102)."""
        return self.sim.command(verb, self.name, *words, *pairs(options))

    def state(self) -> State:
        return self.command("state")

    @property
    def device(self) -> str:
        return self.state()["device"]

    @property
    def counters(self) -> dict[str, int]:
        return self.state()["counters"]

    def config(self, **more: object) -> dict[str, Any]:
        """Return the daemon's section for this CAN display. `can` adds to the link's keys."""
        state = self.state()
        link = "slcan" if state["device"].startswith("/") else "interface"
        can = {link: state["device"], "node": state["node"], **more.pop("can", {})}
        return {"model": state["model"], "can": can, **more}

    def slots(self) -> dict[int, State]:
        """Return what is on the screen, by slot. Empty slots are left out."""
        return {item["slot"]: item for item in self.state()["items"]}

    def screen(self) -> State:
        """Return all that can be seen, without what moves by itself or starts anew at a replay."""
        state = self.state()
        items = [
            {key: value for key, value in item.items() if key not in ("clock", "points")}
            for item in state["items"]
        ]
        return {key: state[key] for key in ("mode", "background", "backlight")} | {"items": items}

    def wait(self, test: Callable[[State], object] | None = None, **expected: object) -> State:
        """Return the first state that `test` accepts, and whose keys or counters are as given."""
        __tracebackhide__ = True

        def check() -> State | None:
            state = self.state()
            known = state.get("counters", {}) | state
            matches = all(known[key] == value for key, value in expected.items())
            return state if matches and (test is None or test(state)) else None

        return wait_for(check, lambda: f"{expected or test} on {self.name}: {self.state()}")

    def wait_slot(self, slot: int, **expected: object) -> State:
        """Wait until the slot shows an item with these keys, such as type="gauge", value=50."""
        __tracebackhide__ = True

        def check() -> State | None:
            item = self.slots().get(slot)
            return item if item and expected.items() <= item.items() else None

        return wait_for(check, lambda: f"{expected} in slot {slot} of {self.name}: {self.screen()}")

    def press(self, slot: int) -> None:
        self.command("press", slot)

    def release(self, slot: int) -> None:
        self.command("release", slot)

    def tap(self, slot: int) -> None:
        self.command("tap", slot)

    def touch(self, slot: int, value: int) -> None:
        self.command("touch", slot, value)

    def reboot(self, silently: bool = False) -> None:
        self.command("reboot", *["silently"] * silently)

    def unplug(self) -> None:
        self.command("unplug")

    def plug(self) -> None:
        self.command("plug")

    def set(self, **options: object) -> None:
        self.command("set", **options)


class Simulator:
    """Add links and displays, then start() it."""

    def __init__(self, processes: Processes) -> None:
        self.directory = processes.make_directory("sim")
        self.arguments: list[str | Path] = []
        self.env: dict[str, str] = {}
        self.events: list[Event] = []  # each "time" is on the clock of time.monotonic()
        self.process: Process | None = None
        self.url: str | None = None
        self.allow_violations = False
        self._processes = processes
        self._replies: queue.Queue[Event] = queue.Queue()
        self._lock = threading.Lock()

    def add_link(self, interface: str | None = None, **options: object) -> "Simulator":
        """Put the displays that follow on a new slcan adapter, or on a SocketCAN interface."""
        device = interface or str(self.directory / f"adapter-{len(self.arguments)}")
        flag = "--interface" if interface else "--slcan"
        self.arguments += [flag, ",".join([device, *pairs(options)])]
        return self

    def add(self, name: str = "hall", **options: object) -> Display:
        """Add a display. A CAN display's start screen and heartbeat time are short unless given."""
        if str(options.get("model", "tft")).startswith(("tft", "oled")):
            options.setdefault("start_screen", 200)
            options.setdefault("heartbeat", 100)
        self.arguments += ["--display", ",".join([name, *pairs(options)])]
        return self.display(name)

    def display(self, name: str) -> Display:
        return Display(self, name)

    def start(self, *arguments: str | Path, frames: bool = True) -> "Simulator":
        argv = [program("smartdisplay-sim"), "--json", "--dir", self.directory]
        self.process = self._processes.start(
            [*argv, *["--frames"] * frames, *self.arguments, *arguments],
            env=self.env,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        reader = threading.Thread(target=self._read)
        reader.start()
        self._processes.callback(reader.join)
        self._processes.callback(self.process.stop)
        self.url = self._reply()["url"]
        return self

    def _read(self) -> None:
        for line in self.process.popen.stdout:
            event = json.loads(line)
            if event["event"] in ("ready", "reply"):
                self._replies.put(event)
            else:
                self.events.append(event)
        self._replies.put({"event": "end"})

    def _reply(self) -> Event:
        reply = self._replies.get(timeout=TIMEOUT)
        assert reply["event"] != "end", f"the simulator ended:\n{self.process.log[-4000:]}"
        return reply

    def command(self, *words: object) -> Any:
        with self._lock:
            self.process.popen.stdin.write(" ".join(map(str, words)).encode() + b"\n")
            self.process.popen.stdin.flush()
            reply = self._reply()
        if not reply["ok"]:
            raise RefusedError(reply["error"])
        return reply.get("result")

    def mark(self) -> int:
        """Return the present end of the events, for `since`."""
        self.command("wait", 0)
        return len(self.events)

    def seen(self, event: str, since: int = 0, **fields: object) -> list[Event]:
        """Return the "frame", "value", "glass" or "touch" events so far that have these fields."""
        wanted = {"event": event, **fields}.items()
        return [each for each in self.events[since : self.mark()] if wanted <= each.items()]

    def frames(self, since: int = 0, sender: str | None = None) -> list[str]:
        """Return frames like "67B#2B00200764000000": all, or the "host"'s or a "display"'s."""
        fields = {"from": sender} if sender else {}
        return [each["frame"] for each in self.seen("frame", since, **fields)]

    def check_protocol(self) -> None:
        if self.process and self.process.running and not self.allow_violations:
            for state in self.command("state"):
                broken = state.get("last_violation")
                assert not broken, f"the host of {state['name']} broke the protocol: {broken}"


@pytest.fixture
def sim(processes: Processes) -> Iterator[Simulator]:
    """Not yet started. The test fails if a host breaks the protocol."""
    simulator = Simulator(processes)
    yield simulator
    simulator.check_protocol()


@pytest.fixture
def hall(sim: Simulator) -> Display:
    """A running 4.3" TFT, node 0x7B, alone on an slcan adapter."""
    display = sim.add("hall")
    sim.start()
    return display
