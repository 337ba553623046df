"""The faults, what a user does meanwhile, and the seeded mixing of the two.

A seed fixes the order of the steps and the pauses between them. Where in the daemon's work each
one lands is up to the machine, so a failure prints its steps and frames.
"""

import random
import time
from collections import Counter
from collections.abc import Callable, Iterator

from faults.stage import HALL, Stage
from harness.process import Processes
from harness.sim import Simulator
from harness.wait import wait_equal, wait_for

CALM = {"lose_requests": 0, "lose_replies": 0, "duplicate": 0, "abort": 0, "delay": 0, "jitter": 0}
PAUSES = (0, 0, 0.002, 0.01, 0.05, 0.15, 0.3)


class Storm:
    """Each fault_ and use_ method is one step."""

    def __init__(self, stage: Stage, dice: random.Random) -> None:
        self.stage = stage
        self.hall = stage.hall
        self.dice = dice
        self.mqtt_is_sure = True  # nothing has happened that could lose a command on its way
        self.by_mqtt: dict[str, int] = {}  # the newest command's position, by subject

    def _spoil_transfers(self, once: str, **rates: int) -> None:
        """The next transfer, and now and then a share of all until the storm ends."""
        self.hall.command("once", once, **({"delay": 400} if once == "late" else {}))
        if self.dice.random() < 0.5:
            self.hall.set(**rates)
        self.use_mqtt_value()

    def fault_lost_request(self) -> None:
        self._spoil_transfers("lose_request", lose_requests=10)

    def fault_lost_reply(self) -> None:
        self._spoil_transfers("lose_reply", lose_replies=10)

    def fault_late_reply(self) -> None:
        self._spoil_transfers("late", jitter=self.dice.choice([5, 50, 300]))

    def fault_doubled_reply(self) -> None:
        self._spoil_transfers("duplicate", duplicate=30)

    def fault_abort(self) -> None:
        self._spoil_transfers("abort", abort=20)

    def fault_lost_reply_to_beep(self) -> None:
        self.hall.command("once", "lose_reply", index=0x2102, sub=4, writes=True)
        self.use_buzzer()

    def fault_reboot(self) -> None:
        self.hall.reboot()

    def fault_silent_reboot(self) -> None:
        self.hall.reboot(silently=True)

    def fault_reboot_in_replay(self) -> None:
        silently = self.dice.random() < 0.5
        written = self.hall.counters["geometry_writes"] + self.dice.randint(1, 15)
        self.hall.set(delay=4)
        self.hall.reboot()
        # Another fault may be keeping the replay from starting.
        deadline = time.monotonic() + 1.5
        while self.hall.counters["geometry_writes"] < written and time.monotonic() < deadline:
            time.sleep(0.002)
        self.hall.reboot(silently)

    def fault_cable_out(self) -> None:
        self.stage.link_is_sure = False
        self.hall.unplug()
        self.use_finger()
        time.sleep(self.dice.choice([0.05, 0.5, 1.5]))
        self.hall.plug()

    def fault_adapter_replug(self) -> None:
        self.stage.link_is_sure = False
        self.hall.command("replug", self.dice.choice([20, 300]))

    def fault_bus_off(self) -> None:
        self.stage.link_is_sure = False
        self.hall.command("jam")

    def fault_foreign_traffic(self) -> None:
        self.hall.command("noise", self.dice.choice([200, 1000]))

    def fault_broker_restart(self) -> None:
        self.mqtt_is_sure = False
        self.stage.broker.restart()

    def fault_dbus_restart(self) -> None:
        self.stage.bus.restart()

    def fault_kill(self) -> None:
        self.mqtt_is_sure = self.stage.link_is_sure = False
        self.stage.daemon.kill()
        self.stage.daemon.start()

    def _new_value(self, subject: str) -> str:
        if subject == "item/title":
            return f"Küche {self.dice.getrandbits(32)}" + "°" * self.dice.randrange(30)
        used = self.stage.history(subject).values
        highest = 100 if subject == "backlight" else 5000
        while (value := str(self.dice.randint(1, highest))) in used:
            pass
        return value

    def use_mqtt_value(self) -> None:
        choices = ("item/power", "item/count", "item/title", "backlight")
        subject = self.dice.choice([each for each in choices if each in self.stage.states])
        value = self._new_value(subject)
        self.stage.history(subject).add(value, owed=False)
        self.by_mqtt[subject] = len(self.stage.history(subject).values) - 1
        self.stage.probe.publish(f"{HALL}/{subject}/set", value)

    def use_dbus_value(self) -> None:
        value = self._new_value("item/total")
        returned = self.stage.ctl.run("set", "hall", "total", value).returncode == 0
        self.stage.history("item/total").add(value, owed=returned)

    def use_touchable_value(self) -> None:
        name, value = self.dice.choice(
            [("level", self.dice.randint(0, 100)), ("lamp", "TOGGLE"), ("fan", "TOGGLE")]
        )
        self.stage.probe.publish(f"{HALL}/item/{name}/set", value)

    def use_page(self) -> None:
        self.stage.probe.publish(f"{HALL}/page/set", self.dice.choice(["home", "other", "next"]))

    def use_finger(self) -> None:
        slot, position = self.dice.randint(2, 5), self.dice.randint(0, 100)
        name = self.stage.on_screen(slot)
        kind = self.stage.items[name]["type"] if name else None
        if kind == "toggle":
            position = 1 - self.hall.slots().get(slot, {}).get("value", 0) % 2
        if kind in ("slider", "toggle", "button"):
            self.stage.touch(name, 1 if kind == "button" else position)

    def use_buzzer(self) -> None:
        """Only once, so that a beep that is dropped cannot hide one that is doubled."""
        if not self.stage.beeps_asked:
            self.stage.beeps_asked = 1
            self.stage.probe.publish(f"{HALL}/buzzer/set", {"count": 1, "on": 1, "off": 0})

    def end(self) -> None:
        self.hall.set(**CALM)
        self.hall.command("noise", 0)
        self.stage.drain_touches()
        for subject, position in self.by_mqtt.items() if self.mqtt_is_sure else ():
            self.stage.history(subject).owed = position


Step = Callable[[Storm], None]
FAULTS: list[Step] = [step for name, step in vars(Storm).items() if name.startswith("fault_")]
USES: list[Step] = [step for name, step in vars(Storm).items() if name.startswith("use_")]
USES += [Storm.use_finger, Storm.use_finger, Storm.use_mqtt_value]


def deal(dice: random.Random) -> Iterator[Step]:
    """Every fault comes once before any comes again."""
    while True:
        yield from dice.sample(FAULTS, len(FAULTS))


class Campaign:
    def __init__(self, processes: Processes, sim: Simulator, firmware: str, seed: int) -> None:
        self.name = f"{firmware} firmware, seed {seed}"
        self.dice = random.Random(self.name)
        self.faults = deal(self.dice)
        self.stage = Stage(processes, sim, firmware)
        self.tally: Counter[str] = Counter()

    def storm(self, most_faults: int) -> None:
        faults = [next(self.faults) for _ in range(min(self.dice.randint(2, 7), most_faults))]
        steps = [*faults, *self.dice.choices(USES, k=4 * len(faults))]
        self.dice.shuffle(steps)
        self.tally.update(storms=1, faults=len(faults), uses=len(steps) - len(faults))
        diary: list[tuple[float, str]] = []
        try:
            self._run(steps, diary)
            diary.append((time.monotonic(), "the calm"))
            self._check_calm()
        except AssertionError as failure:
            failure.add_note(f"{self.name}, storm {self.tally['storms']}")
            self._print(diary)
            raise
        self.stage.sim.events.clear()

    def _run(self, steps: list[Step], diary: list[tuple[float, str]]) -> None:
        pauses = self.dice.choices(PAUSES, k=len(steps))
        storm = Storm(self.stage, random.Random(self.dice.random()))
        self.stage.begin()
        for step, pause in zip(steps, pauses, strict=True):
            diary.append((time.monotonic(), step.__name__))
            step(storm)
            time.sleep(pause)
        storm.end()
        self.stage.settle()
        self.stage.check_record()
        reported = sum(len(self.stage.events(name)) for name in self.stage.items)
        self.tally.update(events=reported, beeps=self.stage.beeps())

    def _check_calm(self) -> None:
        """A daemon that had gone deaf or dumb would pass all the checks of a storm."""
        stage = self.stage
        stage.begin()
        stage.beeps_asked = 1
        stage.probe.publish(f"{HALL}/buzzer/set", {"count": 1, "on": 1, "off": 0})
        wait_for(stage.beeps, "a beep")
        name = stage.on_screen(2)
        position = (int(stage.states[f"item/{name}"]) + 37) % 100
        stage.touch(name, position)
        wait_equal(lambda: stage.events(name), [("change", position)])
        stage.settle()
        stage.check_replay()
        stage.check_record()

    def _print(self, diary: list[tuple[float, str]]) -> None:
        """One time line of steps, frames and messages, without what a long wait repeats."""
        start, lines = diary[0][0], [(at, f"==== {step}") for at, step in diary]
        frames = [e for e in self.stage.sim.seen("frame") if e["from"] != "foreign"]
        lines += [(each["time"], f"{each['frame']:21} {each['words']}") for each in frames]
        lines += [(m.time, f"{m.topic} {m.text[:80]}") for m in self.stage.probe.messages]
        for at, text in sorted(line for line in lines if start <= line[0] < diary[-1][0] + 20):
            print(f"{at - start:8.3f} {text}")
