"""The shipped policy, on a private bus that has the system bus's own rules."""

import grp
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
from jeepney import DBusErrorResponse, MatchRule, message_bus

from harness.bus import ALLOW_ALL, Bus
from harness.bus_client import BusClient
from harness.ctl import Ctl, Site
from harness.paths import ROOT, missing
from harness.wait import TIMEOUT

SYSTEM_RULES = Path("/usr/share/dbus-1/system.conf")
SAMPLES = {"i": 0, "s": "power", "u": 1, "b": True, "v": ("u", 1), "a{sv}": {}}


def policy(role):
    """The rules, with the test's own account as the daemon's, and in the given role."""
    if not SYSTEM_RULES.exists():
        missing(str(SYSTEM_RULES))
    ours = (ROOT / "systemd/io.smartdisplay1.conf").read_text()
    other_group = max({each.gr_gid for each in grp.getgrall()} - {*os.getgroups(), os.getgid()})
    for name, number in {
        'user="smartdisplay"': os.getuid(),
        'user="root"': os.getuid() if role == "root" else os.getuid() + 1,
        'group="smartdisplay"': os.getgid() if role == "member" else other_group,
    }.items():
        ours = ours.replace(name, f'{name.split("=")[0]}="{number}"')
    rules = [
        *ElementTree.parse(SYSTEM_RULES).findall("policy[@context='default']"),
        *ElementTree.fromstring(ours).findall("policy"),
    ]
    return "".join(ElementTree.tostring(rule, encoding="unicode") for rule in rules)


def is_denied(client, method):
    types = [arg.get("type") for arg in method.findall("arg[@direction='in']")]
    try:
        client.call(method.get("name"), "".join(types), *[SAMPLES[each] for each in types])
    except DBusErrorResponse as error:
        return error.name == "org.freedesktop.DBus.Error.AccessDenied"
    return False


@pytest.mark.parametrize("role", ["root", "member", "stranger"])
def test_only_root_and_the_group_may_change_anything(processes, daemon, hall, role):
    bus = Bus(processes, policy(role)).start()
    ctl = Site(daemon, hall, Ctl(processes, bus)).start().ctl
    client = BusClient(processes, bus)
    for method in ElementTree.parse(ROOT / "systemd/io.smartdisplay1.xml").iter("method"):
        changes = not method.get("name").startswith("Get")
        assert is_denied(client, method) == (changes and role == "stranger"), method.get("name")

    assert "hall" in ctl("list")
    assert client.properties()["Name"] == "hall"
    result = ctl.run("set", "hall", "power", 5)
    assert result.returncode == (6 if role == "stranger" else 0)
    assert ("smartdisplay group" in result.stderr) == (role == "stranger")


def test_a_name_that_is_refused_is_logged_once_and_asked_for_again(processes, daemon):
    bus = Bus(processes, ALLOW_ALL.replace('<allow own="*"/>', "")).start()
    client = BusClient(processes, bus).connection
    daemon.env |= bus.env
    daemon.start({"dbus": "system", "displays": {}})
    # The bus numbers its connections, so a high number means several attempts.
    names = message_bus.AddMatch(MatchRule(member="NameOwnerChanged"))
    client.send_and_get_reply(names)
    while int(client.receive(timeout=TIMEOUT).body[0].split(".")[1]) < 4:
        pass
    assert daemon.log.count("the policy allows only") == 1
    bus.policy = ALLOW_ALL
    bus.restart()
    daemon.wait_log("serving as io.smartdisplay1")
