"""What systemd sees of the daemon: the notify socket, the log and the default configuration."""

import json
import os
import re
import socket

from harness.paths import ROOT, program
from harness.process import run
from harness.wait import wait_equal, wait_for


def status(daemon):
    return [line for line in daemon.notifications if line.startswith("STATUS=")][-1][7:]


def test_the_status_line_follows_the_displays(site):
    wait_equal(lambda: status(site.daemon), "1 of 1 display online")
    site.hall.unplug()
    wait_equal(lambda: status(site.daemon), "0 of 1 display online; waiting for hall")


def test_reload_and_stop_are_announced(daemon):
    daemon.start({"displays": {}})
    assert status(daemon) == "No displays configured"
    daemon.reload({"displays": {}, "dbsu": "off"})
    assert "RELOADING=1" in daemon.notifications
    assert re.search("reload refused: .*dbsu", status(daemon))
    daemon.reload({"displays": {}})
    assert status(daemon) == "No displays configured"
    daemon.stop()
    wait_for(lambda: "STOPPING=1" in daemon.notifications)


def test_the_watchdog_is_fed_only_on_request(daemon):
    daemon.start({"displays": {}})
    daemon.stop()
    assert "WATCHDOG=1" not in daemon.notifications
    daemon.env["WATCHDOG_USEC"] = "60000"
    daemon.start()
    wait_for(lambda: daemon.notifications.count("WATCHDOG=1") >= 5)


def test_the_journal_gets_priorities(processes, daemon):
    daemon.configure({"dbus": "system", "displays": {}})
    journal, stream = (processes.enter_context(each) for each in socket.socketpair())
    found = os.fstat(stream.fileno())
    argv = [program("smartdisplayd"), "-c", daemon.config_path, "--state-dir", daemon.state_dir]
    processes.start(argv, env={"JOURNAL_STREAM": f"{found.st_dev}:{found.st_ino}"}, stderr=stream)
    stream.close()
    with journal.makefile() as lines:
        assert next(line for line in lines if "D-Bus" in line).startswith("<4>D-Bus system bus")


def test_a_flood_of_warnings_is_summed_up(site, bus_client):
    for number in range(80):
        bus_client.call("SetValue", "sv", "title", ("s", f"{number} {'x' * 60}"))
    site.daemon.stop()
    *logged, summary = re.findall(r"^warning: .*too long.*", site.daemon.log, re.MULTILINE)
    assert len(logged) == 50
    assert summary.startswith("warning: left out 30 more messages like this: ")


def test_the_default_configuration_and_its_example_are_valid(daemon):
    text = (ROOT / "config/config.json").read_text()
    uncommented = re.sub(r'^ *(/\*|\*/|// (?="username))', "", text, flags=re.MULTILINE)
    assert uncommented != text
    for config in (text, uncommented):
        result = daemon.check(config)
        assert (result.returncode, "warning" in result.stderr) == (0, False), result.stderr


def test_the_manuals_name_every_key_and_option():
    keys = set()

    def note_keys(node):
        keys.update(node.get("properties", ()))
        return node

    json.loads((ROOT / "config/config.schema.json").read_text(), object_hook=note_keys)
    options = set(re.findall(r"--[a-z-]+", run([program("smartdisplayd"), "--help"]).stdout))
    for words, name in [(keys, "smartdisplayd-config.5"), (options, "smartdisplayd.8")]:
        text = (ROOT / f"docs/man/{name}.in").read_text().replace("\\-", "-")
        assert words
        assert words - set(re.findall(r"[\w$-]+", text)) == set()
