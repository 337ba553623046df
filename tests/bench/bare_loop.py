"""Answers each SDO reply with the next write, and does nothing else.

It shows how much of the wire's limit the pseudo-terminal and the scheduler take from any bridge.
"""

import itertools
import json
import os
import sys
import tty
from pathlib import Path
from typing import Any

import paho.mqtt.publish

SLOT = 0  # the simulator's stored page has an item here


def main(config: dict[str, Any]) -> None:
    ((name, display),) = config["displays"].items()
    node = display["can"]["node"]
    adapter = os.open(display["can"]["slcan"], os.O_RDWR | os.O_NOCTTY)
    tty.setraw(adapter)
    os.write(adapter, b"S5\rO\r")
    requests = [b"t%03X82B%02X2007%02X000000\r" % (0x600 + node, SLOT, n) for n in (1, 2)]
    reply = b"t%03X" % (0x580 + node)
    broker = config["mqtt"]
    paho.mqtt.publish.single(
        f"smartdisplay/{name}/status",
        "online",
        retain=True,
        hostname=broker["host"],
        port=broker["port"],
    )
    for request in itertools.cycle(requests):
        os.write(adapter, request)
        while reply not in os.read(adapter, 1024):
            pass


if __name__ == "__main__":
    main(json.loads(Path(sys.argv[1]).read_text()))
