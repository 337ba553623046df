"""The simulator's page in headless Chromium, with the real daemon and broker behind it."""

import json
import re
from collections.abc import Iterator
from pathlib import Path

import pytest
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from harness.broker import Broker
from harness.daemon import Daemon
from harness.paths import ROOT, tool
from harness.probe import Probe
from harness.sim import Display, Simulator
from harness.wait import TIMEOUT, wait_for

TYPES = """gauge button toggle vslider slider checkbox thermometer battery graph indicator ring
progress button_group animation number text custom clock multistate""".split()  # noqa: SIM905

PAGES = [
    {
        "name": "first",
        "items": [
            {"name": "power", "type": "gauge", "x": 20, "y": 60, "max": 5000},
            {"name": "title", "type": "text", "x": 20, "y": 10},
            {"name": "bell", "type": "button", "x": 250, "y": 50},
            {"name": "lamp", "type": "toggle", "x": 250, "y": 100},
            {"name": "dimmer", "type": "slider", "x": 250, "y": 150},
            {"name": "more", "type": "button", "x": 250, "y": 220, "on_press": [{"page": "next"}]},
        ],
    },
    {"name": "second", "items": [{"name": "count", "type": "number"}]},
]
EVENTS = "smartdisplay/hall/item/{}/event"

expect.set_options(timeout=1000 * TIMEOUT)


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=tool("chromium"), args=["--disable-gpu", "--disable-quic"]
        )


@pytest.fixture
def page(browser: Browser, sim: Simulator) -> Iterator[Page]:
    """Fails the test on a script's error, a blocked resource or a request to anywhere else."""
    complaints, requests = [], []
    with browser.new_context(viewport={"width": 1440, "height": 900}, has_touch=True) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("console", lambda line: line.type == "error" and complaints.append(line.text))
        page.on("request", lambda request: requests.append(request.url))
        yield page
    assert complaints == []
    assert [url for url in requests if not url.startswith(sim.url)] == []


@pytest.fixture
def hall(sim: Simulator, daemon: Daemon, broker: Broker, probe: Probe, page: Page) -> Display:
    display = sim.add("hall", start_screen=1000)
    sim.start("--listen", "0")
    daemon.start({"mqtt": broker.settings, "displays": {"hall": display.config(pages=PAGES)}})
    probe.wait("smartdisplay/hall/status", "online")
    page.goto(sim.url)
    expect(slot(page, 5)).to_be_visible()
    return display


def slot(page: Page, number: int) -> Locator:
    return page.locator(f'[data-slot="{number}"]')


def at(page: Page, x: float, y: float) -> tuple[float, float]:
    """Return where in the window the middle of a pixel of the 4.3" TFT is."""
    box = page.locator(".screen").bounding_box()
    return box["x"] + (x + 0.5) * box["width"] / 480, box["y"] + (y + 0.5) * box["height"] / 272


def events(probe: Probe, item: str) -> list[str]:
    return [each.json["event_type"] for each in probe.seen(EVENTS.format(item))]


@pytest.mark.usefixtures("hall")
def test_what_is_published_is_seen(page: Page, probe: Probe) -> None:
    before = slot(page, 0).screenshot()
    probe.publish("smartdisplay/hall/item/power/set", 2500)
    expect(slot(page, 0)).to_have_attribute("data-value", "50")
    assert slot(page, 0).screenshot() != before
    expect(page.locator("#traffic")).to_contain_text("write slot 0 value = 50")

    markup = "<img src=x onerror=alert(1)> &amp; 温度"
    probe.publish("smartdisplay/hall/item/title/set", markup)
    expect(slot(page, 1)).to_have_text(markup)
    expect(page.locator("main img, aside img")).to_have_count(0)

    probe.publish("smartdisplay/hall/backlight/set", 0)
    expect(page.locator(".screen")).to_have_css("filter", "brightness(0)")
    probe.publish("smartdisplay/hall/buzzer/set", 1)
    expect(page.locator(".beeps")).to_have_text("1 beep")


@pytest.mark.usefixtures("hall")
def test_mouse_and_finger_cause_events(page: Page, probe: Probe) -> None:
    page.mouse.click(*at(page, 300, 70))
    wait_for(lambda: "release" in events(probe, "bell"))
    assert events(probe, "bell")[0] == "press"
    expect(page.locator(".pointer")).to_have_text("x 300, y 70")

    page.touchscreen.tap(*at(page, 300, 120))
    probe.wait("smartdisplay/hall/item/lamp/state", "ON")

    page.mouse.move(*at(page, 344.5, 175))
    page.mouse.down()
    probe.wait("smartdisplay/hall/item/dimmer/state", "50")
    page.mouse.move(*at(page, 475, 30), steps=8)
    page.mouse.up()
    probe.wait("smartdisplay/hall/item/dimmer/state", "100")


@pytest.mark.usefixtures("hall")
def test_a_button_that_turns_the_page_is_still_released(page: Page, probe: Probe) -> None:
    page.mouse.move(*at(page, 300, 240))
    page.mouse.down()
    expect(slot(page, 0)).to_have_attribute("data-type", "number")
    page.mouse.up()
    wait_for(lambda: "release" in events(probe, "more"))


def test_power_cycle_and_unplug(page: Page, probe: Probe, hall: Display) -> None:
    probe.publish("smartdisplay/hall/item/title/set", "Still here")
    expect(slot(page, 1)).to_have_text("Still here")
    page.get_by_role("button", name="Power cycle").click()
    expect(page.locator("#traffic")).to_contain_text("boot-up")
    expect(slot(page, 1)).to_have_text("Still here")

    page.get_by_label("Unplug").check()
    hall.wait(plugged=False)
    expect(page.locator(".mode")).to_have_text("Unplugged")
    hall.plug()
    expect(page.get_by_label("Unplug")).not_to_be_checked()


def test_the_log_can_be_narrowed(sim: Simulator, page: Page) -> None:
    hall, porch = sim.add("hall"), sim.add("porch", node=5, host_node=2)
    sim.start("--listen", "0")
    page.goto(sim.url)
    log = page.locator("#traffic")
    hall.tap(1)
    porch.tap(1)
    expect(log).to_contain_text("601#2B01200801000000")
    expect(log).to_contain_text("602#2B01200801000000")
    expect(log).not_to_contain_text("heartbeat")
    page.get_by_label("Routine").check()
    expect(log).to_contain_text("heartbeat: operational")
    page.locator("#only").select_option("porch")
    expect(log).not_to_contain_text("hall")
    expect(log).to_contain_text("porch")


@pytest.mark.parametrize("model", ["oled-3.55", "tft-3.5", "tft-7"])
def test_every_type_is_drawn(sim: Simulator, page: Page, model: str) -> None:
    display = sim.add("hall", model=model, start_screen=0)
    sim.start("--listen", "0")
    for number, name in enumerate(TYPES):
        display.command("store", 0, number, name, 5, 5, number)
    display.reboot()
    display.wait(mode="showing")
    page.goto(sim.url)
    for number, name in enumerate(TYPES):
        expect(slot(page, number)).to_have_attribute("data-type", name)
        expect(slot(page, number).locator("> :not(.reach)").first).to_be_attached()


def test_a_bad_save_is_shown_until_it_is_mended(sim: Simulator, page: Page, tmp_path: Path) -> None:
    path = tmp_path / "mine.json"
    path.write_text('{"displays": {}}')
    sim.start("--config", path, "--listen", "0")
    page.goto(sim.url)
    expect(page.locator("#empty")).to_be_visible()
    path.write_text('{"displays": {}, "<b>": 1}')
    expect(page.locator("#problem")).to_contain_text("<b>")
    porch = {"model": "oled-3.55", "label": "<i>Porch</i>", "can": {"interface": "can0"}}
    path.write_text(json.dumps({"displays": {"porch": porch}}))
    expect(page.locator(".name")).to_have_text("<i>Porch</i>")
    expect(page.locator("#problem")).to_be_hidden()


def test_panels_without_can_are_drawn_and_touched(
    sim: Simulator, daemon: Daemon, broker: Broker, probe: Probe, page: Page
) -> None:
    example = ROOT / "config/examples/modules.json"
    sim.start("--listen", "0", "--config", example, "--mqtt-port", str(broker.port))
    daemon.start((sim.directory / "config.json").read_text())
    for name in ("workshop", "meter", "garage"):
        probe.wait(f"smartdisplay/{name}/status", "online")
    page.goto(sim.url)
    tft, dots, cells = (
        page.locator(f'[data-display="{name}"] canvas') for name in ("workshop", "meter", "garage")
    )
    expect(cells).to_have_attribute("aria-label", re.compile("^--"))
    before = dots.screenshot()
    probe.publish("home/sensors", {"inside": 21.5, "battery": 80, "solar": 900, "car": 55}, True)
    expect(cells).to_have_attribute("aria-label", re.compile("^Car 55%"))
    expect(tft).to_have_attribute("aria-label", re.compile("21.5"))
    wait_for(lambda: dots.screenshot() != before, "the OLED to change")

    scale = tft.bounding_box()["width"] / 320
    tft.click(position={"x": 280 * scale, "y": 160 * scale})
    probe.wait("smartdisplay/workshop/item/lights/state", "OFF")
    page.get_by_role("button", name="SW2").click()
    probe.wait("smartdisplay/workshop/item/call/event")
