"""The OLEDs through the kernel's interfaces, with umockdev answering the daemon's ioctls."""

import errno
import threading

import pytest

from harness.oled_bus import GPIO_PINS, SPI_PINS, OledBus
from harness.wait import TIMEOUT, wait_equal, wait_for

# Numbers that no real host has.
I2C, SPI, CHIP = "/dev/i2c-901", "/dev/spidev901.0", "/dev/gpiochip901"
PAGES = [{"name": "main", "items": [{"name": "title", "type": "text", "value": "L"}]}]
MOTOR = [{"name": "main", "items": [{"name": "shake", "type": "motor"}]}]
LETTER_L = [".....", "#....", "#....", "#....", "#....", "#....", "####.", "....."]


@pytest.fixture
def plug_in(sim, processes):
    def connect(model, **options):
        display = sim.add("d", model=model, **options)
        sim.start(frames=False)
        return display, OledBus(processes, display)

    return connect


@pytest.fixture
def start(daemon, broker, probe):
    def start_daemon(model, pages=PAGES, **settings):
        section = {"model": model, "pages": pages, **settings}
        daemon.start({"mqtt": broker.settings, "displays": {"d": section}})

    return start_daemon


def wait_status(probe, status):
    wait_equal(lambda: probe.latest("smartdisplay/d/status"), status)


def assert_shows_only_l(display):
    state = display.state()
    assert [row[:5] for row in state["dots"][:8]] == LETTER_L
    assert "".join(state["dots"]).count("#") == "".join(LETTER_L).count("#")
    assert state["counters"]["errors"] == 0


@pytest.mark.parametrize(("model", "address"), [("wep012832a", 0x3D), ("weh001602h", 0x3F)])
def test_i2c(model, address, plug_in, devices, start, daemon, probe):
    display, bus = plug_in(model)
    start(model, i2c={"device": devices.add_i2c(I2C, bus.i2c), "address": address})
    daemon.wait_log(f"nothing answers at address 0x{address:X} on {I2C}")
    display.set(address=address)
    wait_status(probe, "online")
    assert_shows_only_l(display)
    daemon.stop()


def test_spi(plug_in, devices, start, daemon, probe):
    display, bus = plug_in("wep012832a", column_offset=0)
    link = {"device": devices.add_spi(SPI, bus.spi), "speed": 1000000, **SPI_PINS}
    start(
        "wep012832a",
        spi={**link, "gpiochip": devices.add_gpiochip(CHIP, bus.lines)},
        column_offset=0,
    )
    wait_status(probe, "online")
    assert_shows_only_l(display)
    assert devices.spi_settings == {"mode": 0, "speed": 1000000, "bits": 8}
    daemon.stop()


def test_gpio_waits_for_busy_lines(plug_in, devices, start, daemon, probe):
    display, bus = plug_in("weh001602h")
    devices.busy_chips.add(CHIP)
    start("weh001602h", gpio={"device": devices.add_gpiochip(CHIP, bus.lines), **GPIO_PINS})
    daemon.wait_log("cannot claim the lines of .*another program")
    devices.busy_chips.clear()
    wait_status(probe, "online")
    assert_shows_only_l(display)
    daemon.stop()


SOC = "gpio-brcmstb@107d508500"


@pytest.mark.parametrize(
    ("labels", "settings", "header"),
    [
        ({0: SOC, 4: "pinctrl-rp1"}, {}, 4),
        ({0: "pinctrl-bcm2712", 10: SOC, 15: "pinctrl-rp1"}, {"device": "auto"}, 15),
        ({0: "raspberrypi-exp-gpio", 1: "pinctrl-bcm2711"}, {}, 1),
        ({0: "1c20800.pinctrl", 1: "pca9555"}, {}, 0),
        ({0: SOC, 4: "pinctrl-rp1"}, {"device": "/dev/gpiochip0"}, 0),
    ],
)
def test_the_default_gpio_chip_is_the_headers(
    labels, settings, header, plug_in, devices, start, probe
):
    display, bus = plug_in("weh001602h")
    strays = []
    for number, label in labels.items():
        set_levels = bus.lines if number == header else lambda new: strays.append(new) or 0
        devices.add_gpiochip(f"/dev/gpiochip{number}", set_levels, label)
    start("weh001602h", gpio=settings | GPIO_PINS)
    wait_status(probe, "online")
    assert strays == []
    assert_shows_only_l(display)


def test_spi_and_outputs_find_the_header_too(plug_in, devices, start, probe):
    _, bus = plug_in("wep012832a")
    devices.add_gpiochip("/dev/gpiochip0", lambda _: errno.EIO, SOC)
    devices.add_gpiochip("/dev/gpiochip4", bus.lines, "pinctrl-rp1")
    other = devices.add_pwmchip("pwmchip0", "107d517a80.pwm")
    channel = devices.add_pwmchip("pwmchip2", "1f00098000.pwm")
    link = {"device": devices.add_spi(SPI, bus.spi), **SPI_PINS}
    start("wep012832a", MOTOR, spi=link, motor={"channel": 0})
    wait_status(probe, "online")
    probe.publish("smartdisplay/d/item/shake/set", "ON")
    wait_equal((channel / "enable").read_text, "1\n")
    assert (other / "period").read_text() == ""


@pytest.mark.parametrize(
    ("controller", "used"), [("fe20c000.pwm", True), ("1f0009c000.pwm", False)]
)
def test_the_first_pwm_chip_is_used_unless_it_is_a_fans(
    controller, used, plug_in, devices, start, daemon, probe
):
    _, bus = plug_in("wep012832a")
    channel = devices.add_pwmchip("pwmchip0", controller)
    start("wep012832a", MOTOR, i2c={"device": devices.add_i2c(I2C, bus.i2c)}, motor={"channel": 0})
    wait_status(probe, "online")
    probe.publish("smartdisplay/d/item/shake/set", "ON")
    if used:
        wait_equal((channel / "enable").read_text, "1\n")
    else:
        daemon.wait_log("1f00098000.pwm: .*is the interface enabled")
        assert (channel / "period").read_text() == ""


def test_ioctl_that_hangs_does_not_stall_the_loop(plug_in, devices, start, daemon, probe):
    _, bus = plug_in("wep012832a")
    entered, freed = threading.Event(), threading.Event()

    def write(address, data):
        if freed.is_set():
            return bus.i2c(address, data)
        entered.set()
        freed.wait(2 * TIMEOUT)
        return errno.ETIMEDOUT

    start("wep012832a", i2c={"device": devices.add_i2c(I2C, write)})
    try:
        assert entered.wait(TIMEOUT)
        probe.wait("smartdisplay/d/item/title/state", "L")
        probe.publish("smartdisplay/d/item/title/set", "Alive")
        probe.wait("smartdisplay/d/item/title/state", "Alive")
    finally:
        freed.set()
    daemon.wait_log("timed out")
    wait_status(probe, "online")
    daemon.stop()


def test_buzzer_and_motor_on_gpio(plug_in, devices, start, daemon, probe):
    _, bus = plug_in("wep012832a")
    buzzer, motor = [], []

    def output(chip, line, levels):
        return {
            "gpiochip": devices.add_gpiochip(chip, lambda new: levels.append(new[line]) or 0),
            "line": line,
        }

    start(
        "wep012832a",
        MOTOR,
        i2c={"device": devices.add_i2c(I2C, bus.i2c)},
        buzzer=output(CHIP, 5, buzzer),
        motor=output("/dev/gpiochip902", 6, motor),
    )
    wait_status(probe, "online")
    assert 1 not in buzzer + motor
    probe.publish("smartdisplay/d/item/shake/set", "ON")
    wait_for(lambda: 1 in motor, "the motor")
    probe.publish("smartdisplay/d/buzzer/set", {"count": 20, "on": 200})
    wait_for(lambda: buzzer.count(1) > 30, "a square wave")
    daemon.stop()
    wave = buzzer[buzzer.index(1) :][:60]
    assert wave == [1, 0] * 30
    assert (buzzer[-1], motor[-1]) == (0, 0)


def test_motor_on_sysfs_pwm(plug_in, start, daemon, probe, tmp_path):
    display, _ = plug_in("wep012832a")
    chip, channel = tmp_path / "pwmchip0", tmp_path / "channel"
    chip.mkdir()
    (chip / "export").touch()
    motor = {"pwmchip": str(chip), "channel": 1, "frequency": 1000, "duty": 60}
    start("wep012832a", MOTOR, i2c={"device": display.device}, motor=motor)

    # As udev does, the channel appears a moment after it is exported.
    wait_equal((chip / "export").read_text, "1\n")
    wait_status(probe, "online")
    probe.publish("smartdisplay/d/item/shake/set", "ON")
    channel.mkdir()
    for name in ("enable", "period", "duty_cycle"):
        (channel / name).touch()
    channel = channel.rename(chip / "pwm1")
    wait_equal((channel / "enable").read_text, "1\n")
    assert (channel / "period").read_text() == "1000000\n"
    assert (channel / "duty_cycle").read_text() == "600000\n"
    daemon.stop()
    assert (channel / "enable").read_text() == "0\n"


def test_beeps_are_counted(plug_in, start, probe):
    display, _ = plug_in("wep012832a")
    path = display.device
    start("wep012832a", i2c={"device": path}, buzzer={"pwmchip": path, "channel": 0})
    wait_status(probe, "online")
    probe.publish("smartdisplay/d/buzzer/set", {"count": 2, "on": 50, "off": 50})
    display.wait(beeps=2)
