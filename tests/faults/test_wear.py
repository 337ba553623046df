"""Hosts run from SD cards: a steady stream of values must not wear, fill or wait for one."""

import itertools
import re
import time

from harness.paths import tool
from harness.wait import wait_for

HALL = "smartdisplay/hall"
TEXTS = [f"text_{slot}" for slot in range(64)]
SYNC = r" \w*sync\w*\("
LARGEST_DIRECTORY = 1.25 * 2**20


def test_a_steady_stream_costs_one_fsync_in_30_s_and_bounded_files(
    tmp_path, processes, daemon, broker, probe
):
    pages = [{"items": [{"name": name, "type": "text"} for name in TEXTS]}]
    hall = {"model": "oled-3.55", "can": {"slcan": "/nonexistent/adapter"}, "pages": pages}
    daemon.start({"mqtt": broker.settings, "displays": {"hall": hall}})
    probe.wait(f"{HALL}/status")
    probe.client.unsubscribe("#")
    trace = tmp_path / "trace"
    calls = "trace=%file,%desc,sync"
    tracer = processes.start(
        [tool("strace"), "-f", "-ttt", "-y", "-e", calls, "-o", trace, "-p", daemon.process.pid]
    )
    tracer.wait_log("attached")
    counter, sizes = itertools.count(), []

    def lines(word):
        return [line.split() for line in trace.read_text().splitlines() if re.search(word, line)]

    def times(word):
        return [float(line[1]) for line in lines(word)]

    def stream():
        probe.publish(f"{HALL}/set", dict.fromkeys(TEXTS, f"{next(counter):温>50}"))
        sizes.append(size_of(daemon.state_dir) + size_of(daemon.runtime_dir))
        time.sleep(0.05)
        return len(times(SYNC)) >= 2 and len(times(r'rename.*\.journal"')) >= 2

    wait_for(stream, "two snapshots and two new journals", timeout=180)
    tracer.stop()
    # The daemon counts from before the write, whose length varies on a busy machine.
    assert min(b - a for a, b in itertools.pairwise(times(SYNC))) > 28
    assert max(sizes) < LARGEST_DIRECTORY
    threads = {int(line[0]) for line in lines(re.escape(str(daemon.state_dir)))}
    assert threads
    assert daemon.process.pid not in threads, "the loop touched the state directory"


def size_of(directory):
    while True:
        try:
            return sum(path.stat().st_size for path in directory.iterdir())
        except FileNotFoundError:
            continue  # a draft was renamed meanwhile
