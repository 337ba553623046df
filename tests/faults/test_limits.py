"""At each limit input is taken, past it refused, and up to it the cost grows in proportion.

With -s, and SMARTDISPLAY_BUILD set to an optimised build, it prints the figures in docs/limits.md.
"""

import json
import re
import subprocess
import time
from pathlib import Path

import pytest

from harness.broker import Broker
from harness.daemon import Daemon
from harness.paths import program, tool
from harness.probe import Probe
from harness.process import run
from harness.wait import wait_for

HALL = "smartdisplay/hall"
MIB = 2**20
MEMORY_CAP = 128 * MIB
LEAN_ASAN = "quarantine_size_mb=1:malloc_context_size=0:detect_leaks=0"
CPU_CAP = 15  # seconds; even under ASan, only work out of all proportion would reach it


def is_sanitized():
    return b"__asan_init" in program("smartdisplayd").read_bytes()


@pytest.fixture
def capped(daemon):
    """ASan reserves terabytes of address space, and about doubles what is really used."""
    if is_sanitized():
        cap = 2 * MEMORY_CAP // MIB
        daemon.env["ASAN_OPTIONS"] = f"hard_rss_limit_mb={cap}:{LEAN_ASAN}"
    else:
        daemon.wrapper = [tool("prlimit"), f"--data={MEMORY_CAP}"]
    return daemon


def check(daemon, config, *meter) -> subprocess.CompletedProcess[str]:
    daemon.configure(config)
    command = [program("smartdisplayd"), "--check", "-c", daemon.config_path]
    return run([*meter, tool("prlimit"), f"--cpu={CPU_CAP}", *daemon.wrapper, *command], daemon.env)


def display(pages=(), number=0):
    can = {"slcan": f"/nonexistent/adapter{number // 8}", "node": 100 + number % 8}
    return {"model": "tft-7", "slots": 64, "can": can, "pages": list(pages)}


def pages_of(count, each=64):
    items = [{"name": f"item_{n}", "type": "gauge"} for n in range(count)]
    return [{"items": items[first : first + each]} for first in range(0, count, each)]


def with_pages(pages):
    return {"displays": {"hall": display(pages)}}


def with_item(**keys):
    return with_pages([{"items": [{"name": "a", "type": "button", **keys}]}])


def with_schema(value):
    """The one key that takes anything."""
    return f'{{"$schema": {value}, "displays": {{}}}}'


# The limit, a configuration of a given size, and what the refusal says.
LIMITS = {
    "file size": (8 * MIB, lambda n: with_schema(0).ljust(n), "limit of 8388608 bytes"),
    "nesting": (32, lambda n: with_schema("[" * (n - 1) + "]" * (n - 1)), "32 levels of nesting"),
    "values": (500_000, lambda n: with_schema([0] * (n - 3)), "limit of 500000 values"),
    "objects": (100_000, lambda n: with_schema([{}] * (n - 2)), "limit of 100000 objects"),
    "displays": (
        256,
        lambda n: {"displays": {f"d{i}": display(number=i) for i in range(n)}},
        "limit is 256",
    ),
    "pages": (256, lambda n: with_pages([{}] * n), "limit is 256"),
    "items": (4096, lambda n: with_pages(pages_of(n)), "limit is 4096"),
    "items of a page": (64, lambda n: with_pages(pages_of(n, n)), "limit is 64"),
    "actions": (16, lambda n: with_item(on_press=[{"beep": 1}] * n), "limit is 16"),
    "name": (32, lambda n: with_item(name="a" * n), "use 1 to 32"),
    "string": (512, lambda n: with_item(label="a" * n), "limit of 512 bytes"),
    "map": (
        256,
        lambda n: with_item(source={"topic": "t", "map": dict.fromkeys(range(n), True)}),
        "limit of 256 entries",
    ),
}
COSTLY = {
    "empty objects": lambda size: with_schema("[" + "{}," * 99_990 + "1]"),
    "nested objects": lambda size: with_schema(
        "[" + ('{"":' * 29 + "1" + "}" * 29 + ",") * (size // 148) + "1]"
    ),
    "full objects": lambda size: with_schema(
        "[" + '{"a":"","b":"","c":"","d":""},' * min(size // 31, 99_990) + "1]"
    ),
    "empty lists": lambda size: with_schema("[" + "[]," * 249_990 + "1]"),
    "brackets": lambda size: "[" * size,
    "unclosed comments": lambda size: "/* " * (size // 3),
    "one long key": lambda size: f'{{"{"a" * (size - 9)}": 1}}',
    "many keys": lambda size: json.dumps(dict.fromkeys(range(min(size // 14, 499_000)), 0)),
    "digits": lambda size: "1" * size,
    "blanks": lambda size: " " * (size - 1) + "x",
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_limit_is_exact_and_named(capped, name):
    limit, make, words = LIMITS[name]
    taken, refused = check(capped, make(limit)), check(capped, make(limit + 1))
    assert taken.returncode == 0, taken.stderr
    assert refused.returncode == 78
    assert words in refused.stderr


@pytest.mark.parametrize("kind", COSTLY)
def test_a_costly_file_stays_under_the_caps(capped, kind):
    result = check(capped, COSTLY[kind](8 * MIB), tool("time"), "--format=%U + %S s, %M KiB")
    assert result.returncode in (0, 78), result.stderr
    assert len(result.stderr) < 1000
    print(f"\n{kind}: {result.stderr.splitlines()[-1]}", end="")


def test_a_file_without_an_end_is_refused(capped):
    capped.config_path = Path("/dev/zero")
    capped.start(wait=False).wait_log("larger than the limit")
    assert capped.process.wait() == 78


def cpu_seconds(process):
    threads = Path(f"/proc/{process.pid}/task").glob("*/schedstat")
    return sum(int(path.read_text().split()[0]) for path in threads) / 1e9


def peak_bytes(process):
    return 1024 * int(
        re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]
    )


def test_costly_payloads_are_refused_under_the_caps(capped, broker, probe):
    source = {"name": "fed", "type": "gauge", "source": {"topic": "meter", "field": "a"}}
    pages = [*pages_of(4095), {"items": [source]}]
    capped.start({"mqtt": broker.settings | {"discovery_prefix": False}, **with_pages(pages)})
    probe.wait(f"{HALL}/status")
    probe.client.unsubscribe("#")
    probe.client.subscribe([(f"{HALL}/error", 1), (f"{HALL}/item/item_1/state", 1)])
    commands = ("set", "layout/set", "page/set", "buzzer/set", "notify/set", "item/item_0/set")
    slowest = 0
    for number, make in enumerate([*COSTLY.values(), lambda size: "1" * (size + 1)], 1):
        for topic in (*(f"{HALL}/{command}" for command in commands), "meter"):
            since, before = probe.mark(), cpu_seconds(capped.process)
            probe.publish(topic, make(MIB))
            if topic != "meter":  # a message without the field is no error
                error = probe.wait(f"{HALL}/error", since=since).json["error"]
                time.sleep(0.1)  # errors are rate-limited
            slowest = max(slowest, cpu_seconds(capped.process) - before)
        probe.publish(f"{HALL}/item/item_1/set", number)
        probe.wait(f"{HALL}/item/item_1/state", str(number))
    assert error == "the payload has 1048577 bytes, and the limit is 1048576"
    assert slowest < CPU_CAP
    print(f"\npayloads: {slowest * 1000:.0f} ms, {peak_bytes(capped.process) / MIB:.0f} MiB")


def site_of(displays, pages):
    """Every page is full: ten items, half of them fed from a topic."""

    def item(page, slot):
        source = {"source": {"topic": f"sensor/{page}/{slot}", "field": "a"}} if slot % 2 else {}
        return {"name": f"item_{page}_{slot}", "type": "gauge", "x": 40 * slot, **source}

    layout = [{"items": [item(page, slot) for slot in range(10)]} for page in range(pages)]
    return {f"d{n}": display(layout, n) for n in range(displays)}


def measure(processes, displays, pages):
    """Return the CPU time and peak memory to start, announce, set every item once and save."""
    broker = Broker(processes, "max_queued_messages 0").start()
    probe, daemon = Probe(broker, ["smartdisplay/+/+/state"]), Daemon(processes)
    daemon.arguments = []
    daemon.env["ASAN_OPTIONS"] = LEAN_ASAN
    site = site_of(displays, pages)
    daemon.start({"mqtt": broker.settings, "displays": site})
    for name, section in site.items():
        probe.wait(f"smartdisplay/{name}/backlight/state", "100")
        values = {item["name"]: 1 for page in section["pages"] for item in page["items"]}
        probe.publish(f"smartdisplay/{name}/set", values)
        probe.publish(f"smartdisplay/{name}/backlight/set", 7)
    for name in site:
        probe.wait(f"smartdisplay/{name}/backlight/state", "7")
    snapshot = daemon.state_dir / "state.json"
    wait_for(
        lambda: snapshot.exists() and snapshot.read_text().count('"level":7') == displays,
        "a snapshot",
        timeout=90,
    )
    cost = cpu_seconds(daemon.process), peak_bytes(daemon.process)
    daemon.stop()
    print(f"\n{displays} x {pages} pages: {cost[0] * 1000:.0f} ms, {cost[1] / MIB:.1f} MiB", end="")
    return cost


def test_ten_times_the_site_costs_no_more_than_in_proportion(processes):
    """A cost that grew with the square would be a hundred times as high."""
    usual = measure(processes, 3, 5)
    for larger in (measure(processes, 30, 5), measure(processes, 3, 50)):
        assert larger[0] < 20 * usual[0]
        assert larger[1] < 10 * usual[1]
