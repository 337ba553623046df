"""smartdisplayctl gallery: what it shows, and that the layout comes back however it ends."""

import json
import os
import pty
import signal
import subprocess
import termios

import pytest
from jeepney import DBusAddress, DBusErrorResponse, new_method_call
from jeepney.io.blocking import open_dbus_connection

from harness.bus_client import DISPLAY, HALL, NAME
from harness.ctl import POWER, Site
from harness.paths import program
from harness.wait import wait_for

EVERYTHING = ("siii", "", 0, -1, -1)
LONG = ("--seconds", 300)


@pytest.fixture
def start(processes, ctl):
    """Starts a gallery on hall."""

    def begin(*words, **popen):
        argv = [program("smartdisplayctl"), "gallery", "hall", *words]
        return processes.start(argv, "gallery", ctl.env, **popen)

    return begin


@pytest.fixture
def terminal():
    """The keyboard's end, and the program's."""
    ends = pty.openpty()
    yield ends
    for end in ends:
        os.close(end)


def visible(display):
    """A text or a clock does not show the value that an earlier item has left in its slot."""
    screen = display.screen()
    for item in screen["items"]:
        if item["type"] in ("text", "clock"):
            del item["value"]
    return screen


def wait_screen(display, screen):
    wait_for(lambda: visible(display) == screen, lambda: f"{screen}, not {visible(display)}")


def shown(display, kind):
    return [item for item in display.state()["items"] if item["type"] == kind]


def test_keys_turn_the_pages(site, start, terminal):
    before, settings = visible(site.hall), termios.tcgetattr(terminal[1])
    gallery = start(stdin=terminal[1])
    gallery.wait_log(r"Enter shows the next page.*\n 1/\d+  background 0$")
    for key, number in [("\n", 1), (" ", 2), ("b", 1), ("x\x1b[C", 2), ("\x1b[D", 1), ("\x7f", 0)]:
        since = gallery.mark()
        os.write(terminal[0], key.encode())
        gallery.wait_log(f"background {number}", since)
        assert site.hall.state()["background"] == number
        titles = [(item["text"], item["style"]) for item in shown(site.hall, "text")]
        assert titles == [(f"background {number}", 5), (f"background {number}", 2)]
    os.write(terminal[0], b"q")
    assert gallery.wait() == 0
    assert visible(site.hall) == before
    assert '"theme": {"background": 1, "gauge": 1,' in gallery.log
    assert termios.tcgetattr(terminal[1]) == settings


def test_without_a_terminal_it_runs_by_itself(site, ctl):
    before = visible(site.hall)
    assert ctl("gallery", "hall", "slider").startswith(
        " 1/1  slider 0  190x51\n      slider 1  212x40  <- theme\n\nThe layout is back."
    )
    assert visible(site.hall) == before


def test_json_and_styles_beyond_the_table(site, ctl):
    output = ctl("--json", "gallery", "hall", "custom", "--from", 2, "--to", 3, "--seconds", 1)
    *samples, ending = map(json.loads, output.splitlines())
    assert [(each["page"], each["style"], each["origin"]) for each in samples] == [
        (0, 2, "known"),
        (1, 3, "unknown"),
    ]
    assert (samples[0]["width"], "width" in samples[1]) == (312, False)
    assert ending == {"theme": {"custom": 2}}
    assert site.daemon.check({"displays": {"hall": site.hall.config(**ending)}}).returncode == 0


def test_styles_are_numbered_on_the_chosen_background(site, start):
    start("custom", "--background", 5, *LONG).wait_log(r"custom 0  171x151 \(estimated\)")
    assert site.hall.state()["background"] == 5
    styles = [item["style"] for item in shown(site.hall, "custom")]
    assert styles == [item["value"] for item in shown(site.hall, "number")] == [0, 1]


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_ends_it(site, start, terminal, ending):
    before, settings = visible(site.hall), termios.tcgetattr(terminal[1])
    gallery = start("gauge", stdin=terminal[1])
    gallery.wait_log("gauge 0")
    assert visible(site.hall) != before
    gallery.signal(ending)
    assert gallery.wait() == -ending
    wait_screen(site.hall, before)
    assert ending == signal.SIGKILL or termios.tcgetattr(terminal[1]) == settings


def test_a_closed_pipe_ends_it(site, start):
    before = visible(site.hall)
    gallery = start(*LONG, stdout=subprocess.PIPE)
    assert b"background 0" in gallery.popen.stdout.readline()
    gallery.popen.stdout.close()
    assert gallery.wait() == -signal.SIGPIPE
    assert visible(site.hall) == before


def kill_daemon(site, bus):
    site.daemon.kill()
    site.daemon.start()


def change_display(site, bus):
    config = site.config()
    config["displays"]["hall"]["label"] = "Hall"
    site.daemon.reload(config)


@pytest.mark.parametrize(
    ("mishap", "status", "cause"),
    [
        (kill_daemon, 3, "smartdisplayd has left the bus"),
        (change_display, 1, "the daemon was reloaded"),
        (lambda site, _: site.hall.reboot(), 7, "the display went offline"),
        (lambda _, bus: bus.process.kill(), 3, "lost the bus"),
    ],
    ids=["kill -9", "reload", "reboot", "no bus"],
)
def test_a_mishap_ends_it(site, bus, start, mishap, status, cause):
    before = visible(site.hall)
    gallery = start("button", "--background", 4, *LONG)
    gallery.wait_log("button 0")
    mishap(site, bus)
    assert gallery.wait() == status
    assert cause in gallery.log
    wait_screen(site.hall, before)


def test_a_client_that_leaves_before_its_answer(site, bus, bus_client):
    before = visible(site.hall)
    call = new_method_call(DBusAddress(HALL, NAME, DISPLAY), "StartGallery", "siii", EVERYTHING[1:])
    site.daemon.process.signal(signal.SIGSTOP)
    with open_dbus_connection(bus.address) as connection:
        connection.send(call)
    site.daemon.process.signal(signal.SIGCONT)
    assert bus_client.next_signal("GalleryEnded") == ("its client has left the bus",)
    bus_client.call("Sync")
    assert visible(site.hall) == before


def test_the_layout_lives_on_underneath(site, ctl, start):
    gallery = start("toggle", *LONG)
    gallery.wait_log("toggle 0")
    showing = visible(site.hall)
    site.daemon.reload()
    ctl("set", "--wait", "hall", "power", 2500)
    assert (visible(site.hall), ctl("page", "hall")) == (showing, "home\n")
    gallery.stop()
    assert site.hall.slots()[POWER]["value"] == 50


def test_one_gallery_at_a_time(site, ctl, bus_client, start):
    gallery = start(*LONG)
    gallery.wait_log("background 0")
    second = ctl.run("gallery", "hall")
    assert (second.returncode, "another program is showing" in second.stderr) == (1, True)
    for call in [("ShowGalleryPage", "u", 3), ("EndGallery",)]:
        with pytest.raises(DBusErrorResponse):
            bus_client.call(*call)
    assert (gallery.running, site.hall.state()["background"]) == (True, 0)
    gallery.kill()
    bus_client.next_signal("GalleryEnded")
    bus_client.call("StartGallery", *EVERYTHING)
    bus_client.call("StartGallery", "siii", "background", 6, 6, -1)
    with pytest.raises(DBusErrorResponse, match="pages are 0 to 0"):
        bus_client.call("ShowGalleryPage", "u", 1)
    site.hall.wait(background=6)


def test_what_is_refused_changes_nothing(site, ctl):
    before = site.hall.counters["blanks"]
    for words, status, cause in [
        (["cellar"], 4, 'no display "cellar"'),
        (["hall", "guage"], 5, 'did you mean "gauge"?'),
        (["hall", "pwm"], 5, 'no type "pwm"'),
        (["hall", "--from", 3, "--to", 2], 5, "is above the last"),
        (["hall", "--from", 99], 5, "nothing is known to have the number 99"),
        (["hall", "--to", 256], 2, "from 0 to 255"),
        (["hall", "--seconds", 0], 2, "from 1 to 300"),
    ]:
        result = ctl.run("gallery", *words)
        assert (result.returncode, result.stdout) == (status, ""), words
        assert cause in result.stderr
    assert site.hall.counters["blanks"] == before
    site.hall.unplug()
    assert ctl.run("gallery", "hall").returncode == 7
    assert ctl.run("gallery", "hall").stderr == "smartdisplayctl: hall is offline\n"


def test_a_module_has_no_gallery(daemon, ctl, tmp_path):
    daemon.env |= ctl.env
    module = {"model": "wf57m", "uart": {"device": str(tmp_path / "absent")}}
    daemon.start({"dbus": "system", "displays": {"hall": module}}).wait_log("serving as")
    result = ctl.run("gallery", "hall")
    assert (result.returncode, "is for Smart Displays" in result.stderr) == (5, True)


def test_firmware_without_texts_shows_the_numbers(daemon, sim, ctl, start):
    hall = sim.add("hall", model="tft-5", generation="2020")
    sim.start()
    Site(daemon, hall, ctl).start()
    start("background", "--from", 2, *LONG).wait_log("background 2")
    assert [item["value"] for item in shown(hall, "number")] == [2, 2, 2]
