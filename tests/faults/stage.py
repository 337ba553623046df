"""A daemon with all around it."""

from collections.abc import Iterable

from harness.broker import Broker
from harness.bus import Bus
from harness.ctl import Ctl
from harness.daemon import Daemon
from harness.probe import Probe
from harness.process import Processes
from harness.sim import Simulator
from harness.wait import wait_for

HALL = "smartdisplay/hall"
DEVICES = "devices"  # the start of the topics that are not the daemon's own
UNKIND = {"echoes": True, "drops_release": True, "frame": 33, "tpdos_at_start": True}
# The simulator's options.
FIRMWARES: dict[str, dict[str, object]] = {
    "current": {},
    "2020": {"generation": 2020},
    "pdo": {"touches": "pdo", **UNKIND},
    "read": {"touches": "read", **UNKIND},
}


def is_subsequence(part: Iterable[object], whole: Iterable[object]) -> bool:
    rest = iter(whole)
    return all(each in rest for each in part)


class Stage:
    """`firmware` are the simulator's options, and `keys` the display's."""

    def __init__(
        self,
        processes: Processes,
        sim: Simulator,
        firmware: dict[str, object],
        keys: dict[str, object],
    ) -> None:
        self.sim = sim
        self.hall = sim.add("hall", heartbeat=100, **firmware)
        sim.start()
        self.broker = Broker(processes).start()
        self.probe = Probe(self.broker, [f"{HALL}/#", f"{DEVICES}/#"])
        self.bus = Bus(processes).start()
        self.ctl = Ctl(processes, self.bus)
        self.daemon = Daemon(processes)
        self.daemon.env |= self.bus.env
        displays = {"hall": self.hall.config(can={"start_screen_ms": 200}, **keys)}
        self.daemon.start({"mqtt": self.broker.settings, "dbus": "system", "displays": displays})

    def begin(self) -> None:
        """Start a new record of what the user does."""
        self.link_is_sure = True  # no touch can be waiting in the display for the host
        past = self.probe.messages[:]
        latest = list({message.topic: message for message in past}.values())
        self.probe.messages[: len(past)] = latest
        self.since = len(latest)

    def drain_touches(self) -> None:
        """The display sends its waiting touches in turn, and gives each up after 100 ms."""

        def is_quiet() -> bool:
            sent = self.hall.counters["touches_sent"]
            self.sim.command("wait", 120)
            return self.hall.counters["touches_sent"] == sent

        wait_for(is_quiet, "the display's last touch")
