"""Passwords and TLS."""

import os
import re
import time
from pathlib import Path

import pytest

from harness.broker import Broker
from harness.paths import ROOT, tool
from harness.probe import Probe
from harness.process import run
from harness.relay import Relay
from harness.wait import wait_for
from harness.wall import DISCOVERY, Wall, item

PASSWORD = "s3cret %s pässword"
CONNECTED = "MQTT: connected"


def start(daemon, broker, **mqtt):
    return daemon.start({"mqtt": {**broker.settings, "id": "test", **mqtt}, "displays": {}})


@pytest.fixture
def guarded(processes, tmp_path):
    passwords = tmp_path / "passwords"
    assert run([tool("mosquitto_passwd"), "-c", "-b", passwords, "panel", PASSWORD]).returncode == 0
    return Broker(processes, f"password_file {passwords}", anonymous=False).start()


@pytest.mark.parametrize("way", ["password", "password_file", "credential", "named credential"])
def test_each_way_to_give_the_password_keeps_it_secret(daemon, guarded, tmp_path, way):
    probe = Probe(guarded, prepare=lambda client: client.username_pw_set("panel", PASSWORD))
    path = tmp_path / ("mqtt-password" if way == "credential" else "other")
    path.write_bytes(f"\ufeff{PASSWORD}\r\n".encode())
    daemon.env["CREDENTIALS_DIRECTORY"] = str(tmp_path)
    settings = {
        "password": {"password": PASSWORD},
        "password_file": {"password_file": str(path)},
        "credential": {},
        "named credential": {"password_file": "other"},
    }
    start(daemon, guarded, username="panel", **settings[way])
    probe.wait("smartdisplay/bridge/test/status", "online")
    daemon.stop()

    said = [daemon.log, *daemon.notifications, *probe.texts("#")]
    said += [each.read_text(errors="replace") for each in daemon.state_dir.iterdir()]
    assert not any("s3cret" in text for text in said)


def test_a_missing_or_wrong_password_is_explained_and_can_be_put_right(daemon, guarded, tmp_path):
    path = tmp_path / "password"
    start(daemon, guarded, username="panel", password_file=str(path))
    daemon.wait_log("password_file.*No such file")
    path.write_text("s3cret but wrong\n")
    daemon.wait_log("(?i)the broker refused: .*not authori[sz]ed")
    path.write_text(PASSWORD, encoding="utf-8")
    daemon.wait_log(CONNECTED)
    assert "s3cret" not in daemon.log


def test_the_documented_access_list_is_enough(processes, daemon, hall, tmp_path):
    manual = (ROOT / "docs/mqtt.md").read_text(encoding="utf-8")
    rules = re.search(r"```\n(user smartdisplay\n.*?)```", manual, re.DOTALL)[1]
    (tmp_path / "acl").write_text(f"topic readwrite #\n\n{rules}")
    broker = Broker(processes, f"acl_file {tmp_path}/acl").start()
    wall = Wall(broker, Probe(broker), daemon, hall)
    wall.mqtt["username"] = "smartdisplay"
    wall.start(item("lamp", "toggle")).settle()
    since = wall.probe.mark()
    wall.probe.publish("homeassistant/status", "online")
    wall.probe.wait(DISCOVERY, since=since)


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    """A CA, a server and a client that it has signed, and an unrelated CA."""
    directory = tmp_path_factory.mktemp("keys")
    signed = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:FALSE"]
    for name, more in {
        "ca": ["-noenc"],
        "stranger": ["-noenc"],
        "server": ["-noenc", *signed, "-addext", "subjectAltName=DNS:localhost"],
        "client": ["-noenc", *signed],
        "locked": ["-passout", "pass:phrase", *signed],
    }.items():
        request = ["req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"]
        files = ["-subj", f"/CN={name}", "-keyout", f"{name}.key", "-out", f"{name}.crt"]
        result = run([tool("openssl"), *request, *files, *more], cwd=directory)
        assert result.returncode == 0, result.stderr
    return directory


@pytest.fixture
def secure(processes, keys):
    """Insists on a client certificate."""
    lines = [
        f"cafile {keys}/ca.crt",
        f"certfile {keys}/server.crt",
        f"keyfile {keys}/server.key",
        "require_certificate true",
        "use_identity_as_username true",
    ]
    return Broker(processes, "\n".join(lines), anonymous=False).start()


def tls(keys, **changes):
    """Return working settings, but for `changes`. None leaves a key out."""
    settings = {"host": "localhost", "tls": True, "ca_file": "ca.crt"}
    settings |= {"cert_file": "client.crt", "key_file": "client.key"} | changes
    return {
        key: str(keys / value) if key.endswith("_file") else value
        for key, value in settings.items()
        if value is not None
    }


def assert_at_rest(daemon):
    """A loop that spins takes all the processor time that it can get."""

    def used():
        fields = Path(f"/proc/{daemon.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def quiet():
        before = used()
        time.sleep(0.5)
        return used() - before <= 0.02

    wait_for(quiet, "the daemon to use no processor time", timeout=5)


def test_tls_carries_bursts_and_large_messages_and_returns(daemon, secure, keys, hall):
    def prepare(client):
        client.tls_set(keys / "ca.crt", keys / "client.crt", keys / "client.key")
        client.tls_insecure_set(True)

    probe = Probe(secure, prepare=prepare)
    display = hall.config(pages=[{"name": "home", "items": [{"name": "n", "type": "number"}]}])
    daemon.start({"mqtt": secure.settings | tls(keys), "displays": {"hall": display}})
    probe.wait("smartdisplay/hall/status", "online")
    for value in range(1, 701):
        probe.client.publish("smartdisplay/hall/item/n/set", value)
    hall.wait_slot(0, value=700)
    probe.publish("smartdisplay/hall/set", '{"n": 5' + " " * 200_000 + "}")
    hall.wait_slot(0, value=5)

    since = daemon.process.mark()
    secure.restart()
    daemon.wait_log(CONNECTED, since)
    assert_at_rest(daemon)


def test_without_a_ca_file_the_system_cas_are_trusted(daemon, secure, keys):
    daemon.env["SSL_CERT_FILE"] = str(keys / "ca.crt")
    start(daemon, secure, **tls(keys, ca_file=None)).wait_log(CONNECTED)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ca_file": "stranger.crt"}, "certificate verify failed"),
        ({"ca_file": None}, "certificate verify failed"),
        ({"host": "127.0.0.1"}, "host name verification failed"),
        ({"cert_file": None, "key_file": None}, "certificate required|closed the connection"),
        ({"ca_file": "absent.crt"}, "ca_file: .*absent.crt: No such file"),
        ({"ca_file": "ca.key"}, "ca.key"),
        ({"key_file": "server.key"}, "server.key"),
        ({"cert_file": "locked.crt", "key_file": "locked.key"}, "locked.key"),
        (dict.fromkeys(["tls", "ca_file", "cert_file", "key_file"]), 'need "tls"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "-".join(value),
)
def test_a_tls_failure_is_explained(daemon, secure, keys, changes, cause):
    start(daemon, secure, **tls(keys, **changes)).wait_log(f"cannot connect.*({cause})")
    assert CONNECTED not in daemon.log


def test_a_wrong_ca_is_tried_again_without_spinning(daemon, secure, keys, tmp_path):
    ca = tmp_path / "ca.crt"
    ca.write_bytes((keys / "stranger.crt").read_bytes())
    start(daemon, secure, **tls(keys, ca_file=ca)).wait_log("certificate verify failed")
    assert_at_rest(daemon)
    ca.write_bytes((keys / "ca.crt").read_bytes())
    daemon.wait_log(CONNECTED)


def test_tls_to_a_closed_port_does_not_spin(daemon, secure, keys):
    secure.stop()
    start(daemon, secure, **tls(keys)).wait_log("cannot connect.*refused")
    assert_at_rest(daemon)
    secure.start()
    daemon.wait_log(CONNECTED)


def test_tls_to_a_plain_port_fails_without_spinning(daemon, broker, keys):
    start(daemon, broker, **tls(keys)).wait_log("cannot connect")
    assert_at_rest(daemon)


@pytest.mark.parametrize("slow_step", ["connect", "handshake"])
def test_tls_completes_when_the_broker_is_slow(daemon, secure, keys, slow_step):
    relay = Relay(secure)
    if slow_step == "connect":
        relay.fill_queue()
    start(daemon, secure, **tls(keys, port=relay.port))
    assert_at_rest(daemon)
    assert CONNECTED not in daemon.log
    relay.start()
    daemon.wait_log(CONNECTED)
    assert "cannot connect" not in daemon.log
