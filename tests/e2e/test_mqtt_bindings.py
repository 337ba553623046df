"""Sources and actions, on payloads shaped like those of zigbee2mqtt, Tasmota and statestream."""

import json

from harness.wait import wait_equal, wait_for
from harness.wall import ROOT_TOPIC, item, page

ZIGBEE_CLIMATE = (
    '{"battery":88,"humidity":52.14,"linkquality":160,"power_outage_count":3,"pressure":1003.6,'
    '"temperature":21.58,"voltage":2980}'
)
ZIGBEE_CONTACT = '{"battery":100,"contact":false,"device_temperature":24,"linkquality":112}'
TASMOTA_SENSOR = (
    '{"Time":"2025-03-02T11:09:47","DS18B20-1":{"Id":"0316A2794E1F","Temperature":-3.5},'
    '"ENERGY":{"TotalStartTime":"2024-01-05T18:20:11","Total":412.337,"Today":1.208,'
    '"Power":[1250,40],"Factor":[0.98,0.41],"Voltage":231},"TempUnit":"C"}'
)


def fed(name, kind, topic, text_format=None, **source):
    extra = {"format": text_format} if text_format else {}
    return item(name, kind, source={"topic": topic, **source}, **extra)


def test_zigbee2mqtt_payloads(wall, hall):
    wall.start(
        fed("temperature", "text", "zigbee2mqtt/Living room", "{:.1f} °C", field="temperature"),
        fed("humidity", "gauge", "zigbee2mqtt/Living room", field="humidity"),
        fed("volts", "text", "zigbee2mqtt/Living room", "{:.2f} V", field="voltage", scale=0.001),
        fed(
            "door",
            "text",
            "zigbee2mqtt/door",
            field="contact",
            map={"true": "Shut", "false": "Open"},
        ),
        fed("up", "indicator", "zigbee2mqtt/bridge/state", field="state", map={"online": True}),
    )
    wall.probe.publish("zigbee2mqtt/Living room", ZIGBEE_CLIMATE)
    wall.probe.publish("zigbee2mqtt/door", ZIGBEE_CONTACT)
    wall.probe.publish("zigbee2mqtt/bridge/state", '{"state":"online"}')
    wait_equal(wall.shown_texts, ["21.6 °C", "2.98 V", "Open"])
    hall.wait_slot(1, value=52)
    hall.wait_slot(4, value=1)

    # Devices report some fields at a time, and null for what they do not know yet.
    wall.probe.publish("zigbee2mqtt/Living room", '{"humidity":null,"linkquality":90}')
    wall.settle()
    assert wall.texts("item/temperature/state")[-1] == "21.6 °C"
    assert wall.texts("item/humidity/state")[-1] == "52.14"
    assert wall.errors() == []


def test_tasmota_payloads(wall, hall):
    sensor = "tele/meter/SENSOR"
    wall.start(
        fed("power", "number", sensor, field="ENERGY.Power.0"),
        fed(
            "pond", "text", sensor, "{:.1f} °F", field="DS18B20-1.Temperature", scale=1.8, offset=32
        ),
        fed("relay", "indicator", "stat/meter/POWER"),
        fed("alive", "indicator", "tele/meter/LWT", map={"Online": True, "Offline": False}),
    )
    wall.probe.publish(sensor, TASMOTA_SENSOR)
    wall.probe.publish("stat/meter/POWER", "ON")
    wall.probe.publish("tele/meter/LWT", "Online", retain=True)
    hall.wait_slot(0, value=1250)
    hall.wait_slot(1, text="25.7 °F")
    hall.wait_slot(2, value=1)
    hall.wait_slot(3, value=1)


def test_statestream_payloads_retained_ones_included(wall, hall):
    outside = "statestream/sensor/outside/state"
    wall.probe.publish(outside, "7.26", retain=True)
    wall.probe.publish("statestream/sensor/outside/friendly_name", '"Gar\\u00e7on"', retain=True)
    wall.start(
        fed("outside", "text", outside, "{:.1f} °C", placeholder="no data"),
        fed("needle", "gauge", outside),
        fed("name", "text", "statestream/sensor/outside/friendly_name"),
    )
    wait_equal(wall.shown_texts, ["7.3 °C", "Garçon"])
    for missing in ("unavailable", "unknown"):
        wall.probe.publish(outside, missing, retain=True)
        hall.wait_slot(0, text="no data")
        assert hall.slots()[1]["value"] == 7
        wall.probe.publish(outside, "7", retain=True)
        hall.wait_slot(0, text="7.0 °C")
    assert wall.errors() == []


def test_a_payload_that_does_not_fit_is_reported(wall):
    wall.start(fed("power", "gauge", "meter"))
    wall.probe.publish("meter", "plenty")
    (error,) = wait_for(wall.errors)
    assert error["topic"] == "meter"
    assert "plenty" in error["error"]


def test_an_old_reading_gives_way_to_the_placeholder(wall, hall):
    wall.start(fed("outside", "text", "garden", stale_after=1))
    for reading in ("12", "13"):
        wall.probe.publish("garden", reading)
        wall.probe.wait(f"{ROOT_TOPIC}/item/outside/state", reading)
        wall.expect("item/outside/state", "--")
        hall.wait_slot(0, text="--")


def test_sources_follow_a_trusted_layout(wall, hall):
    wall.probe.publish("new", 2, retain=True)
    wall.start(fed("level", "number", "old"), trusted_layouts=True)
    wall.send("layout/set", {"pages": [page("home", fed("level", "number", "new"))]})
    hall.wait_slot(0, value=2)
    wall.probe.publish("old", 1)
    wall.settle()
    assert wall.texts("item/level/state")[-1] == "2"


def test_one_item_can_show_another(wall, hall):
    wall.start(
        item("level", "slider"), fed("caption", "text", f"{ROOT_TOPIC}/item/level/state", "{} %")
    )
    hall.touch(0, 40)
    hall.wait_slot(1, text="40 %")


def test_actions_work_with_the_broker_down(wall, hall):
    wall.broker.stop()
    home = page(
        "home",
        item("level", "slider", on_change=[{"set": {"copy": "{value}"}}, {"backlight": "{value}"}]),
        item("copy", "number"),
        item(
            "hold",
            "button",
            on_press=[{"publish": "nobody/listens"}, {"beep": 1}],
            on_long_press=[{"set": {"copy": 999}}],
            on_release=[{"page": "next"}],
        ),
    )
    wall.daemon.start(wall.config(pages=[home, page("second", item("ring", "progress"))]))
    hall.wait_slot(2, type="button")
    hall.wait_slot(0, type="slider")
    hall.touch(0, 42)
    hall.wait_slot(1, value=42)
    hall.wait(backlight=42)
    hall.press(2)
    hall.wait(beeps=1)
    hall.wait_slot(1, value=999)
    hall.release(2)
    hall.wait_slot(0, type="progress")


def test_publish_puts_the_value_in_its_payload(wall, hall):
    actions = [
        {"publish": "bare"},
        {"publish": {"topic": "text", "payload": "Dimmer {value} %s", "retain": True}},
        {"publish": {"topic": "json", "payload": {"brightness": "{value}", "transition": 1}}},
    ]
    wall.start(item("level", "slider", max=200, on_change=actions))
    hall.touch(0, 50)
    assert wall.probe.wait("json").json == {"brightness": 100, "transition": 1}
    assert [(each.text, each.retain) for each in wall.probe.seen("bare")] == [("100", False)]
    assert wall.retained()["text"] == "Dimmer 100 %s"


def test_a_zigbee2mqtt_lamp_both_ways_with_no_loop(wall, hall):
    def report(state):
        wall.probe.client.publish(
            "zigbee2mqtt/lamp", json.dumps({"brightness": 254, "state": state})
        )

    def obey(_client, _data, message):
        orders.append(json.loads(message.payload))
        report(orders[-1]["state"])

    orders = []
    wall.probe.client.message_callback_add("zigbee2mqtt/lamp/set", obey)
    action = {"publish": {"topic": "zigbee2mqtt/lamp/set", "payload": {"state": "{value}"}}}
    wall.start(fed("lamp", "toggle", "zigbee2mqtt/lamp", field="state") | {"on_change": [action]})

    hall.tap(0)
    wall.probe.wait("zigbee2mqtt/lamp")
    report("OFF")  # by the switch on the wall
    wall.expect("item/lamp/state", "OFF")
    hall.wait_slot(0, value=0)
    report("ON")
    hall.wait_slot(0, value=1)
    hall.tap(0)
    wait_for(lambda: len(orders) == 2, "the second order")
    wall.settle()
    assert orders == [{"state": "ON"}, {"state": "OFF"}]
    assert wall.texts("item/lamp/state") == ["OFF", "ON", "OFF", "ON", "OFF"]
    assert len(wall.events("lamp")) == 2
