"""What a user would write instead: a bridge from python-canopen and paho-mqtt.

It takes the daemon's configuration file, shows each display's first page, and uses the same topics.
It is tuned as far as the libraries' options go, and given a faster link than python-can's own. It
checks no input and saves nothing.
"""

import datetime
import json
import os
import queue
import select
import socket
import sys
import threading
from pathlib import Path
from typing import Any

import canopen
import paho.mqtt.client as mqtt
from can.interfaces.slcan import slcanBus
from canopen.objectdictionary import UNSIGNED16, ODRecord, ODVariable

TYPES = {"button": 4, "number": 17}
FIRST_SLOT = 0x2000
BOOT_UP, OPERATIONAL = 0, 5


def touch_dictionary(slots: int) -> canopen.ObjectDictionary:
    dictionary = canopen.ObjectDictionary()
    for index in range(FIRST_SLOT, FIRST_SLOT + slots):
        touch = ODVariable("touch", index, 8)
        touch.data_type = UNSIGNED16
        record = ODRecord(f"slot {index}", index)
        record.add_member(touch)
        dictionary.add_object(record)
    return dictionary


class Display:
    def __init__(
        self, name: str, config: dict[str, Any], network: canopen.Network, client: mqtt.Client
    ) -> None:
        self.root = f"smartdisplay/{name}"
        self.client = client
        self.page = config["pages"][0]
        self.items = self.page["items"]
        self.slots = {item["name"]: slot for slot, item in enumerate(self.items)}
        self.host_node = config["can"]["host_node"]
        self.lock = threading.Lock()
        self.blank = True
        self.node = network.add_node(config["can"]["node"], canopen.ObjectDictionary())
        self.node.sdo.RESPONSE_TIMEOUT = 10  # a hiccup of the machine must not end a run
        self.node.nmt.add_heartbeat_callback(self.on_heartbeat)
        host = network.create_node(self.host_node, touch_dictionary(len(self.items)))
        host.add_write_callback(self.on_touch)

    def write(self, index: int, sub: int, size: int, number: int) -> None:
        with self.lock:
            self.node.sdo.download(index, sub, number.to_bytes(size, "little"))

    def on_heartbeat(self, state: int) -> None:
        if state == BOOT_UP:
            self.blank = True
        elif state == OPERATIONAL and self.blank:
            self.blank = False
            replays.put(self)

    def replay(self) -> None:
        self.write(0x1017, 0, 2, 1000)
        self.write(0x1280, 1, 4, 0x600 + self.host_node)
        self.write(0x1280, 2, 4, 0x580 + self.host_node)
        self.write(0x2104, 1, 1, 0)
        for index, item in enumerate(self.items, FIRST_SLOT):
            self.write(index, 1, 1, TYPES[item["type"]])
            for sub, key in ((3, "x"), (4, "y"), (5, "style"), (7, "value")):
                self.write(index, sub, 2, item.get(key, 0))
        self.write(0x2100, 0, 1, self.page["background"])
        self.write(0x2104, 1, 1, 1)
        self.client.publish(f"{self.root}/status", "online", retain=True)

    def set(self, name: str, value: int) -> None:
        slot = self.slots[name]
        self.items[slot]["value"] = value
        self.write(FIRST_SLOT + slot, 7, 2, value)
        self.client.publish(f"{self.root}/item/{name}/state", value, retain=True)

    def on_touch(self, index: int, data: bytes, **_: object) -> None:
        topic = f"{self.root}/item/{self.items[index - FIRST_SLOT]['name']}"
        event = {
            "event_type": "press" if data[0] else "release",
            "value": bool(data[0]),
            "page": self.page["name"],
            "time": datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds"),
        }
        self.client.publish(f"{topic}/state", "ON" if data[0] else "OFF", retain=True)
        self.client.publish(f"{topic}/event", json.dumps(event))


replays: queue.SimpleQueue[Display] = queue.SimpleQueue()


class Adapter(slcanBus):
    """python-can's slcan, but for its reader, which makes three system calls for each byte."""

    def __init__(self, device: str) -> None:
        self._unread = b""
        super().__init__(device, bitrate=250000, sleep_after_open=0)

    def _read(self, timeout: float | None) -> str | None:
        descriptor = self.serialPortOrig.fileno()
        while b"\r" not in self._unread:
            if not select.select([descriptor], [], [], timeout)[0]:
                return None
            self._unread += os.read(descriptor, 4096)
        line, _, self._unread = self._unread.partition(b"\r")
        return line.decode()

    def _write(self, string: str) -> None:
        """Without pyserial's wait for the line to drain, which the daemon does not make either."""
        os.write(self.serialPortOrig.fileno(), f"{string}\r".encode())


def connect(device: str) -> canopen.Network:
    return canopen.Network(Adapter(device)).connect()


def main(config: dict[str, Any]) -> None:
    client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
    networks: dict[str, canopen.Network] = {}
    displays = {}

    def on_message(_client: object, _data: object, message: mqtt.MQTTMessage) -> None:
        _, display, _, item, _ = message.topic.split("/")
        displays[display].set(item, int(message.payload))

    client.on_message = on_message
    client.connect(config["mqtt"]["host"], config["mqtt"]["port"])
    client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    client.subscribe("smartdisplay/+/item/+/set")
    for name, display in config["displays"].items():
        device = display["can"]["slcan"]
        if device not in networks:
            networks[device] = connect(device)
        displays[name] = Display(name, display, networks[device], client)
    # Under loop_start(), each publish would be handed to that thread instead of being sent at once.
    threading.Thread(target=client.loop_forever, daemon=True).start()
    while True:
        replays.get().replay()


if __name__ == "__main__":
    main(json.loads(Path(sys.argv[1]).read_text()))
