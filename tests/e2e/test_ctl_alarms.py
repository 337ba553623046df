"""Alarms, and layouts with rules and PINs, through smartdisplayctl and D-Bus."""

import json

import pytest
from jeepney import DBusErrorResponse

from harness.bus_client import NAME
from harness.ctl import PAGES
from harness.wait import wait_equal

ALARMS = [
    {"name": "overload", "when": {"item": "power", "above": 4000}, "text": "Too much power"},
    # It has the name of an item, which it must not be taken for.
    {"name": "lamp", "when": {"item": "lamp", "is": "ON"}, "priority": "warning"},
    {"name": "meter_full", "when": {"item": "total", "above": 9000}},
]


@pytest.fixture(autouse=True)
def displays(daemon, sim, ctl):
    """Start "hall", with the alarms, and "attic", with one of them."""
    hall = sim.add_link().add("hall")
    attic = sim.add_link().add("attic")
    sim.start()
    daemon.env |= ctl.env
    both = {
        "hall": hall.config(pages=PAGES, alarms=ALARMS),
        "attic": attic.config(pages=PAGES, alarms=ALARMS[:1]),
    }
    daemon.start({"dbus": "system", "displays": both})
    ctl.wait_online()


def states(ctl, display="hall"):
    return [alarm["state"] for alarm in ctl.json("alarms", display)]


def test_the_alarms_of_all_displays_or_of_one_are_listed(ctl):
    ctl("set", "hall", "power", 4500)
    assert ctl("alarms") == (
        "DISPLAY  ALARM       STATE   PRIORITY  TEXT\n"
        "attic    overload    normal  alarm     Too much power\n"
        "hall     overload    active  alarm     Too much power\n"
        "hall     lamp        normal  warning   Lamp\n"
        "hall     meter_full  normal  alarm     Meter full\n"
    )
    assert ctl.json("alarms", "attic") == [
        {
            "display": "attic",
            "name": "overload",
            "state": "normal",
            "priority": "alarm",
            "text": "Too much power",
        }
    ]


def test_no_alarms_are_no_failure(ctl, daemon, sim):
    daemon.reload({"dbus": "system", "displays": {"hall": sim.display("hall").config()}})
    result = ctl.run("alarms")
    assert (result.returncode, result.stdout) == (0, "")
    assert "no alarms" in result.stderr
    assert ctl.json("alarms") == []


def test_names_are_acknowledged_up_to_one_that_is_unknown(ctl):
    ctl("set", "hall", "power", 4500, "lamp", "on", "total", 9999)
    result = ctl.run("alarms", "hall", "acknowledge", "lamp", "overlaod", "meter_full")
    assert (result.returncode, "overlaod" in result.stderr) == (4, True)
    assert states(ctl) == ["active", "acknowledged", "active"]
    assert ctl("alarms", "hall", "acknowledge", "overload", "lamp", "meter_full") == ""
    assert states(ctl) == ["acknowledged"] * 3


def test_all_means_active_and_returned_on_that_display(ctl, sim):
    ctl("set", "attic", "power", 4500)
    ctl("set", "hall", "power", 4500, "lamp", "on")
    ctl("set", "hall", "lamp", "off", "--wait")
    assert states(ctl) == ["active", "returned", "normal"]
    assert sim.display("hall").slots()[0]["type"] == "text"
    ctl("alarms", "hall", "acknowledge", "--all", "--wait")
    assert sim.display("hall").slots()[0]["type"] == "gauge"
    assert states(ctl) == ["acknowledged", "normal", "normal"]
    assert states(ctl, "attic") == ["active"]


def test_monitor_tells_an_alarm_from_an_item(ctl):
    columns = ctl.monitor("hall")
    lines = ctl.monitor("hall", "--json")
    item = ctl.monitor("hall", "lamp")
    ctl("set", "hall", "lamp", "on")
    ctl("alarms", "hall", "acknowledge", "lamp")
    ctl("set", "hall", "lamp", "off")
    columns.wait_log(r"hall +alarm +lamp +active\n(.*\n)*.*hall +alarm +lamp +acknowledged$")
    event = json.loads(lines.wait_log(r'^.*"normal".*$')[0])
    del event["time"]
    assert event == {"display": "hall", "event": "alarm", "alarm": "lamp", "value": "normal"}
    item.wait_log(r"value +lamp +OFF$")
    assert "alarm" not in item.log


def test_completion_knows_the_alarms(ctl):
    names = [alarm["name"] for alarm in ALARMS]
    for words, expected in [
        ([], ["attic", "hall"]),
        (["hall"], ["acknowledge"]),
        (["hall", "acknowledge"], names),
        (["hall", "acknowledge", "lamp"], names),
    ]:
        assert ctl("--complete", "alarms", *words, "").split() == expected


def test_the_life_cycle_on_the_bus_while_the_display_is_offline(bus_client, sim):
    sim.display("hall").unplug()
    wait_equal(lambda: bus_client.properties()["Online"], False)
    raised, ended = (("SetValue", "sv", "power", ("d", watts)) for watts in (4500, 0))
    acknowledged = ("AcknowledgeAlarm", "s", "overload")
    for call, state in [
        (raised, "active"),
        (ended, "returned"),
        (acknowledged, "normal"),
        (raised, "active"),
        (acknowledged, "acknowledged"),
        (ended, "normal"),
    ]:
        bus_client.call(*call)
        assert bus_client.next_signal("AlarmChanged") == ("overload", state)
        assert bus_client.call("GetAlarms")[0] == {
            "name": ("s", "overload"),
            "state": ("s", state),
            "priority": ("s", "alarm"),
            "text": ("s", "Too much power"),
        }
    with pytest.raises(DBusErrorResponse) as refusal:
        bus_client.call("AcknowledgeAlarm", "s", "power")
    assert refusal.value.name == f"{NAME}.Error.UnknownAlarm"


@pytest.mark.parametrize("options", [[], ["--expanded"]])
def test_a_printed_layout_can_be_sent_back_with_its_rules_alarms_and_pin(ctl, daemon, options):
    secret = {"name": "secret", "pin": "97531864", "items": [{"name": "code", "type": "number"}]}
    high = {"item": "code", "above": 5}
    layout = {
        "pages": [*PAGES, secret],
        "rules": [{"when": high, "do": {"backlight": 33}}],
        "alarms": [{"name": "sent", "when": high}],
    }
    ctl("layout", "set", "hall", "-", input=json.dumps(layout))
    printed = ctl("layout", "get", "hall", *options)
    assert json.loads(printed) == layout | {"pages": [*PAGES, secret | {"pin": True}]}

    ctl("layout", "set", "hall", "-", input=printed.replace("Hello", "Again"))
    assert "Again" in (daemon.state_dir / "state.json").read_text()
    assert secret["pin"] in (daemon.state_dir / "state.json").read_text()
    ctl("set", "hall", "code", 6)
    assert states(ctl) == ["normal", "normal", "normal", "active"]
    assert ctl("backlight", "hall") == "33\n"

    ctl("layout", "reset", "hall")
    assert len(states(ctl)) == len(ALARMS)
    assert ctl.run("layout", "set", "hall", "-", input=printed).returncode == 5
