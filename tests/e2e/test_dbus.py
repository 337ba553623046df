"""The D-Bus interface, as another implementation of D-Bus sees it."""

import json
import math
import signal
from xml.etree import ElementTree

import pytest
from jeepney import DBusAddress, DBusErrorResponse, message_bus, new_method_call

from harness.bus import Bus
from harness.bus_client import DISPLAY, HALL, MANAGER, NAME, STANDARD, BusClient
from harness.ctl import LAMP, OK, PAGES, POWER, TITLE, Ctl, Site
from harness.paths import ROOT
from harness.wait import wait_equal

TOPIC = "smartdisplay/hall"


def shape(element):
    """An element without its layout, and with its members in any order but arguments in theirs."""
    children = [shape(child) for child in element]
    if element.tag == "interface":
        children.sort()
    return element.tag, sorted(element.attrib.items()), children


def test_introspection_equals_the_shipped_xml(site, bus_client):
    path = f"interface[@name='{DISPLAY}']"
    served = bus_client.call("Introspect", interface=f"{STANDARD}.Introspectable")
    shipped = ElementTree.parse(ROOT / "systemd/io.smartdisplay1.xml").find(path)
    assert shape(ElementTree.fromstring(served).find(path)) == shape(shipped)


def test_every_member_is_documented():
    text = (ROOT / "systemd/io.smartdisplay1.xml").read_text()
    manual = (ROOT / "docs/dbus.md").read_text()
    for member in ElementTree.fromstring(text).find("interface"):
        assert f" {member.get('name')}:" in text
        assert f"`{member.get('name')}" in manual


def test_object_manager_and_properties(site, bus_client):
    objects = bus_client.call(
        "GetManagedObjects", path=MANAGER, interface=f"{STANDARD}.ObjectManager"
    )
    assert list(objects) == [HALL]
    assert objects[HALL][DISPLAY] == {
        "Name": ("s", "hall"),
        "Model": ("s", "tft-4.3"),
        "Width": ("u", 480),
        "Height": ("u", 272),
        "Online": ("b", True),
        "Pages": ("as", ["home", "energy"]),
        "Page": ("s", "home"),
        "Backlight": ("u", 80),
        "Background": ("i", 1),
    }


def test_any_type_goes_in_and_three_come_out(site, bus_client):
    for number, kind in enumerate("ynqiuxtd", 1):
        bus_client.call("SetValue", "sv", "power", (kind, number))
        assert bus_client.call("GetValue", "s", "power") == ("d", number)
    values = {"power": ("s", " 21,5\n"), "lamp": ("s", "TOGGLE"), "title": ("d", 7.0)}
    bus_client.call("SetValues", "a{sv}", values)
    assert bus_client.call("GetValues") == {
        "power": ("d", 21.5),
        "title": ("s", "7"),
        "lamp": ("b", True),
        "ok": ("b", False),
        "total": ("d", 0),
    }
    assert bus_client.call("GetItems")[0] == {
        "name": ("s", "power"),
        "type": ("s", "gauge"),
        "page": ("s", "home"),
        "label": ("s", "Power"),
        "unit": ("s", "W"),
        "min": ("d", 0),
        "max": ("d", 5000),
    }


def test_a_change_from_either_side_shows_on_both(daemon, hall, ctl, bus_client, broker, probe):
    Site(daemon, hall, ctl).start(mqtt=broker.settings)
    probe.wait(f"{TOPIC}/status", "online")

    bus_client.call("SetValue", "sv", "power", ("u", 2500))
    assert bus_client.next_signal("ValueChanged") == ("power", ("d", 2500))
    probe.wait(f"{TOPIC}/item/power/state", "2500")
    hall.wait_slot(POWER, value=50)

    probe.publish(f"{TOPIC}/item/title/set", "Grüße")
    assert bus_client.next_signal("ValueChanged") == ("title", ("s", "Grüße"))
    for name, method, kind, ours, theirs in [
        ("Backlight", "SetBacklight", "u", 30, 60),
        ("Background", "SetBackground", "u", 2, 0),
        ("Page", "SetPage", "s", "energy", "home"),
    ]:
        bus_client.call(method, kind, ours)
        bus_client.wait_property(name, ours)
        probe.wait(f"{TOPIC}/{name.lower()}/state", str(ours))
        probe.publish(f"{TOPIC}/{name.lower()}/set", str(theirs))
        bus_client.wait_property(name, theirs)


def test_touches_are_signalled(site, bus_client):
    site.hall.tap(OK)
    assert bus_client.next_signal("Touch") == ("ok", "press", ("b", True))
    assert bus_client.next_signal("Touch") == ("ok", "release", ("b", False))
    site.hall.touch(LAMP, 1)
    assert bus_client.next_signal("Touch") == ("lamp", "change", ("b", True))
    assert bus_client.call("GetValue", "s", "lamp") == ("b", True)


REFUSALS = [
    (("SetValue", "sv", "powr", ("u", 1)), "UnknownItem", "power"),
    (("GetValue", "s", "nothing"), "UnknownItem", "nothing"),
    (("GetValue", "s", "time"), "NotSupported", "clock"),
    (("SetValue", "sv", "power", ("s", "lots")), "InvalidValue", "lots"),
    (("SetValue", "sv", "power", ("d", math.nan)), "InvalidValue", "no reading"),
    (("SetValue", "sv", "power", ("ai", [1])), "InvalidValue", "a number, a boolean or a string"),
    (("SetValue", "sv", "power", ("v", ("u", 1))), "InvalidValue", "a number"),
    (("SetValue", "sv", "total", ("t", 2**64 - 1)), "InvalidValue", "65535"),
    (("SetValue", "sv", "title", ("s", "x" * 2**21)), "InvalidValue", "limit"),
    (("SetValues", "a{sv}", {"lamp": ("b", True), "total": ("i", -1)}), "InvalidValue", "total"),
    (("SetValues", "a{sv}", {"lamp": ("b", True), "nix": ("i", 1)}), "UnknownItem", "nix"),
    (("SetPage", "s", "cellar"), "UnknownPage", "cellar"),
    (("SetBacklight", "u", 101), "InvalidValue", "100"),
    (("SetBackground", "u", 2**32 - 1), "InvalidValue", "4294967295"),
    (("SetLayout", "s", '{"pages": [\n{'), "InvalidLayout", "line"),
    (("SetLayout", "s", '{"pages": [{"name": "a", "itms": []}]}'), "InvalidLayout", "items"),
]


def test_a_refusal_names_its_cause_and_changes_nothing(site, bus_client):
    bus_client.call("SetValue", "sv", "power", ("d", 7))
    before = bus_client.call("GetValues"), bus_client.properties()
    for call, name, cause in REFUSALS:
        with pytest.raises(DBusErrorResponse) as refusal:
            bus_client.call(*call)
        assert refusal.value.name == f"{NAME}.Error.{name}", str(call)[:80]
        assert cause in refusal.value.data[0]
    assert (bus_client.call("GetValues"), bus_client.properties()) == before


def test_sync_waits_for_a_slow_panel_and_for_the_disk(site, bus_client):
    site.hall.set(delay=20)
    bus_client.call("SetValues", "a{sv}", {"title": ("s", "x" * 40), "power": ("u", 5000)})
    bus_client.call("Sync")
    slots = site.hall.slots()
    assert (slots[TITLE]["text"], slots[POWER]["value"]) == ("x" * 40, 100)
    site.daemon.kill()
    site.start()
    assert bus_client.call("GetValue", "s", "power") == ("d", 5000)


def test_an_offline_panel_fails_sync_but_takes_values(site, bus_client):
    site.hall.unplug()
    bus_client.call("SetValue", "sv", "power", ("u", 1000))
    with pytest.raises(DBusErrorResponse) as refusal:
        bus_client.call("Sync")
    assert refusal.value.name == f"{NAME}.Error.Offline"
    bus_client.wait_property("Online", False)
    site.hall.plug()
    bus_client.wait_property("Online", True)
    assert site.hall.slots()[POWER]["value"] == 20


def test_a_layout_is_kept_until_it_is_reset(site, bus_client):
    layout = {"pages": [{"name": "only", "items": [{"name": "power", "type": "progress"}]}]}
    bus_client.call("SetValue", "sv", "power", ("u", 40))
    bus_client.call("SetLayout", "s", json.dumps(layout))
    bus_client.wait_property("Pages", ["only"])
    assert bus_client.next_signal("LayoutChanged") == ()
    site.daemon.kill()
    site.start()
    assert json.loads(bus_client.call("GetLayout")) == layout
    site.hall.wait_slot(0, type="progress", value=40)
    bus_client.call("ResetLayout")
    assert json.loads(bus_client.call("GetLayout")) == {"pages": PAGES}


def test_a_reload_removes_and_adds_objects(site, bus_client):
    site.daemon.reload(site.config(displays={}))
    path, interfaces = bus_client.next_signal("InterfacesRemoved")
    assert (path, DISPLAY in interfaces) == (HALL, True)
    site.daemon.reload(site.config())
    path, interfaces = bus_client.next_signal("InterfacesAdded")
    assert (path, interfaces[DISPLAY]["Name"]) == (HALL, ("s", "hall"))


def test_a_flood_of_calls_ends_with_the_last_value(site, bus_client):
    hall = DBusAddress(HALL, NAME, DISPLAY)
    for value in range(1, 101):
        bus_client.connection.send(
            new_method_call(hall, "SetValue", "sv", ("power", ("u", value * 50)))
        )
    bus_client.call("Sync")
    assert site.hall.slots()[POWER]["value"] == 100


def test_mqtt_carries_on_while_the_bus_is_absent_or_restarts(
    processes, daemon, hall, probe, broker
):
    bus = Bus(processes)
    site = Site(daemon, hall, Ctl(processes, bus))
    daemon.env |= bus.env
    daemon.start(site.config(mqtt=broker.settings))
    daemon.wait_log("D-Bus system bus: cannot connect")
    probe.wait(f"{TOPIC}/status", "online")
    for value in (1000, 2000):
        probe.publish(f"{TOPIC}/item/power/set", value)
        hall.wait_slot(POWER, value=value // 50)
        bus.start()
        wait_equal(lambda: site.ctl.run("get", "hall", "power").stdout, f"{value}\n")
        bus.stop()


def test_a_stalled_bus_stalls_nothing_else(daemon, hall, ctl, bus, processes, broker, probe):
    Site(daemon, hall, ctl).start(mqtt=broker.settings)
    probe.wait(f"{TOPIC}/status", "online")
    client = BusClient(processes, bus)
    bus.process.signal(signal.SIGSTOP)
    for number in range(2000):
        probe.client.publish(f"{TOPIC}/item/title/set", f"text {number}")
    hall.wait_slot(TITLE, text="text 1999")
    bus.process.signal(signal.SIGCONT)
    while client.next_signal("ValueChanged") != ("title", ("s", "text 1999")):
        pass


def test_the_name_is_taken_over_when_its_owner_leaves(daemon, hall, ctl, bus_client):
    bus_client.connection.send_and_get_reply(message_bus.RequestName(NAME))
    daemon.env |= ctl.env
    daemon.start(Site(daemon, hall, ctl).config())
    daemon.wait_log("another program has the name")
    bus_client.connection.send_and_get_reply(message_bus.ReleaseName(NAME))
    ctl.wait_online()
