"""Our decoders and tables against others' work: luma.oled's drivers, and Liberation's metrics."""

import random
from pathlib import Path

import pytest

from harness.oled_bus import GPIO_PINS, SPI_PINS, OledBus
from harness.paths import missing
from harness.wait import wait_equal

try:
    from luma.core.interface import parallel, serial
    from luma.oled import const, device
    from PIL import Image, ImageFont
except ImportError:
    missing("luma.oled")

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:luma")

ARIAL_TWIN = Path("/usr/share/fonts/truetype/liberation/LiberationSans-Regular.ttf")


class Host:
    """Stands in for smbus2, spidev and RPi.GPIO under luma."""

    LOW, HIGH, OUT = 0, 1, 0

    def __init__(self, bus):
        self.bus = bus

    def write_i2c_block_data(self, address, control, data):
        assert self.bus.i2c(address, [control, *data]) == 0

    def write_byte(self, address, value):
        assert self.bus.i2c(address, [value]) == 0

    def writebytes(self, data):
        assert self.bus.spi(data) == 0

    def output(self, line, level):
        assert self.bus.lines({line: level}) == 0

    def ignore(self, *_, **__):
        pass

    open = close = setup = setwarnings = cleanup = ignore


def interface(kind, host):
    if kind == "i2c":
        return serial.i2c(bus=host, address=0x3C)
    if kind == "spi":
        return serial.spi(spi=host, gpio=host, gpio_DC=SPI_PINS["dc"], gpio_RST=SPI_PINS["reset"])
    if kind == "pcf8574":
        return serial.pcf8574(bus=host, address=0x27)
    rs, e, *data = GPIO_PINS.values()
    return parallel.bitbang_6800(gpio=host, RS=rs, E=e, PINS=data)


@pytest.mark.parametrize(
    ("model", "driver", "kind"),
    [
        ("wep012832a", "ssd1305", "i2c"),
        ("wep012832a", "ssd1305", "spi"),
        ("weh001602h", "winstar_weh", "gpio"),
        ("weh001602h", "winstar_weh", "pcf8574"),
    ],
)
def test_luma_draws_on_our_decoder(model, driver, kind, sim, processes, monkeypatch):
    monkeypatch.setattr("atexit.register", lambda hook: hook)
    display = sim.add("d", model=model)
    sim.start(frames=False)
    panel = getattr(device, driver)(interface(kind, Host(OledBus(processes, display))))
    width, height = panel.size
    for seed in (1, 2):
        image = Image.frombytes("1", panel.size, random.Random(seed).randbytes(width * height // 8))
        panel.display(image)
        dots = [
            "".join("#" if image.getpixel((x, y)) else "." for x in range(width))
            for y in range(height)
        ]
        assert display.state()["dots"] == dots
    panel.hide()
    assert "#" not in "".join(display.state()["dots"])


def show(daemon, display, link, *items):
    section = {"model": display.state()["model"], link: {"device": display.device}}
    pages = [{"name": "main", "items": items}]
    daemon.start({"displays": {"d": {**section, "pages": pages}}})


def test_character_codes_agree_with_lumas_table(sim, daemon):
    lines = ["¥→←αäβµμσρ√¢ñö∞Ω", "üΣπ÷АВЕКМНОРСТХХ"]
    table = const.ws0010.FONTDATA["mappings"][0]
    display = sim.add("d", model="weh001602h")
    sim.start()
    items = [{"name": f"t{y}", "type": "text", "y": y, "value": v} for y, v in enumerate(lines)]
    show(daemon, display, "i2c", *items)
    wait_equal(lambda: display.state()["codes"], [table[ord(each)] for each in "".join(lines)])


def test_text_widths_agree_with_liberation_sans(sim):
    if not ARIAL_TWIN.exists():
        missing("fonts-liberation")
    font = ImageFont.truetype(ARIAL_TWIN, 2048)
    characters = [chr(code) for code in range(0x20, 0x7F)]
    display = sim.add("d", model="wf57m")
    sim.start()
    with Path(display.device).open("wb", buffering=0) as line:
        for each in characters:
            frame = bytes([1, 21, 2, 4, 0x31, 3, *[0] * 11, ord(each), 0x0A])
            line.write(frame + bytes([sum(frame) % 256, 0x0D]))
        texts = display.wait(commands=len(characters))["texts"]
    widths = {each: round(font.getlength(each) * 36 / 2048) for each in characters}
    assert {each["text"]: each["width"] for each in texts} == widths
