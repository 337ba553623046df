"""The measurements of rules and alarms."""

from dataclasses import replace
from typing import Any

from bench import trials
from bench.client import Client, publication
from bench.rig import Rig, Setup

COUNT = 500
PAGE_SIZE = 10
LIMIT = 50
TOPIC = "bench/rule"


def threshold(item: str, **keys: object) -> dict[str, Any]:
    return {"item": item, "above": LIMIT, "hysteresis": 2, **keys}


def rule_on(item: str, **keys: object) -> dict[str, Any]:
    return {"when": threshold(item, **keys), "do": {"publish": {"topic": TOPIC, "payload": item}}}


def pages_of(names: list[str]) -> list[dict[str, Any]]:
    """The items have values, so that each condition is decided, and is part of the saved state."""
    items = [
        {"name": name, "type": "number", "value": 0, "y": each % PAGE_SIZE * 40}
        for each, name in enumerate(names)
    ]
    return [{"items": items[at : at + PAGE_SIZE]} for at in range(0, len(items), PAGE_SIZE)]


OTHERS = [f"other_{each}" for each in range(COUNT)]
WITHOUT_RULES = Setup(more_pages=pages_of(OTHERS))
WITH_RULES = replace(WITHOUT_RULES, keys={"rules": [rule_on(name) for name in OTHERS]})

WATCHED = OTHERS[:PAGE_SIZE]
TIMED_RULES = [
    {
        "when": {"after": "22:00", "before": "06:30"},
        "do": {"backlight": 15},
        "else": {"backlight": 80},
    },
    {"when": {"all": [{"after": "8:00"}, threshold(WATCHED[0])]}, "do": {"beep": 1}},
    {"every": 10, "do": {"publish": "bench/keepalive"}},
]
AT_REST = Setup(
    dbus=True,
    more_pages=pages_of(WATCHED),
    keys={
        "rules": [*TIMED_RULES, *(rule_on(name, **{"for": 1}) for name in WATCHED)],
        "alarms": [{"name": name, "when": threshold(name)} for name in WATCHED],
    },
)


def prove_rules(rig: Rig) -> None:
    """Rules that did not run would cost nothing."""
    if "rules" not in rig.setup.keys:
        return
    topic = f"smartdisplay/{rig.displays[0].name}/item/{WATCHED[-1]}/set"
    with Client(rig.broker).subscribe(TOPIC) as actions:
        rig.publisher.sendall(publication(topic, 0) + publication(topic, LIMIT + 1))
        assert actions.receive().payload.decode() == WATCHED[-1]


def cpu_per_update(rig: Rig, scale: float) -> float:
    prove_rules(rig)
    updates = trials.updates(rig, scale)
    return updates.cpu_seconds / len(updates.latencies)
