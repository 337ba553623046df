"""Runs Home Assistant for the tests, in its own environment: CONFIG_DIRECTORY BROKER_PORT.

The `hass` command would also load the web server, analytics and network discovery. This starts
the same core with only MQTT and what configuration.yaml names, and listens on no port. It takes
requests on standard input and answers on standard output, one JSON value a line.
"""

import asyncio
import json
import logging
import sys
from datetime import UTC, datetime
from decimal import Decimal
from types import SimpleNamespace
from typing import Any

from homeassistant import bootstrap, config, config_entries, const, core, core_config, loader
from homeassistant.components import device_automation
from homeassistant.helpers import device_registry, entity_registry, issue_registry, trigger
from homeassistant.helpers.json import json_dumps
from homeassistant.setup import async_setup_component

# MQTT and notify depend on these only for the sake of the web interface.
WEB_INTEGRATIONS = ("http", "file_upload", "repairs")

# The rest of the demo integration needs cameras, speech and the web server.
DEMO_PLATFORMS = [
    *("binary_sensor", "button", "climate", "cover", "fan", "light", "lock", "media_player"),
    *("number", "select", "sensor", "switch", "text", "weather"),
]


async def add_broker(hass: core.HomeAssistant, port: int) -> None:
    """Fill in the form that a user gets from "Add integration"."""
    flows = hass.config_entries.flow
    form = await flows.async_init("mqtt", context={"source": config_entries.SOURCE_USER})
    answers = {"broker": "127.0.0.1", "port": port}
    if "other_settings" in form["data_schema"].schema:
        answers["other_settings"] = {"set_client_cert": False, "set_ca_cert": "off"}
    result = await flows.async_configure(form["flow_id"], answers)
    assert result["type"] == "create_entry", result


async def add_demo(hass: core.HomeAssistant) -> None:
    """Add the demo integration's devices, but not its sample scripts, scenes and statistics."""
    demo = await (await loader.async_get_integration(hass, "demo")).async_get_component()
    demo.COMPONENTS_WITH_CONFIG_ENTRY_DEMO_PLATFORM[:] = DEMO_PLATFORMS
    hass.config.components.add("conversation")
    hass.http = SimpleNamespace(register_view=lambda _: None)  # for media players' pictures
    assert await async_setup_component(hass, "demo", {})
    await hass.async_block_till_done()


async def start(hass: core.HomeAssistant, port: int) -> None:
    hass.config.skip_pip = True
    loader.async_setup(hass)
    settings = await config.async_hass_config_yaml(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, settings)
    await bootstrap.async_load_base_functionality(hass)
    for domain in WEB_INTEGRATIONS:
        hass.config.components.add(domain)
    assert await async_setup_component(hass, core.DOMAIN, settings)
    await core_config.async_process_ha_core_config(hass, settings.get(core.DOMAIN, {}))
    if not hass.config_entries.async_entries("mqtt"):
        await add_broker(hass, port)
    if "demo" in settings:
        await add_demo(hass)
    for domain in ("mqtt", *settings):
        assert await async_setup_component(hass, domain, settings), domain
    await hass.async_block_till_done()
    await hass.async_start()


class Requests:
    """Each method is a request that the tests can make."""

    def __init__(self, hass: core.HomeAssistant) -> None:
        self.hass = hass
        self.changes: list[core.State] = []
        hass.bus.async_listen(const.EVENT_STATE_CHANGED, self._note_change)
        self.service_calls: list[list[Any]] = []
        hass.bus.async_listen(const.EVENT_CALL_SERVICE, self._note_call)

    @core.callback
    def _note_call(self, event: core.Event) -> None:
        if event.data["domain"] not in ("mqtt", "automation", "persistent_notification"):
            action = f"{event.data['domain']}.{event.data['service']}"
            self.service_calls.append([action, event.data["service_data"]])

    async def take_calls(self) -> list[list[Any]]:
        """Return each action on a device since the last time, with its data."""
        calls, self.service_calls = self.service_calls, []
        return calls

    @core.callback
    def _note_change(self, event: core.Event) -> None:
        if event.data["new_state"]:
            self.changes.append(event.data["new_state"])

    async def history(self, entity: str) -> list[str]:
        """Return every state that it has had, from the events that the recorder stores."""
        return [each.state for each in self.changes if each.entity_id == entity]

    async def version(self) -> str:
        return const.__version__

    async def states(self) -> dict[str, Any]:
        return {state.entity_id: state.as_dict() for state in self.hass.states.async_all()}

    async def state(self, entity: str) -> core.State | None:
        return self.hass.states.get(entity)

    async def entities(self) -> dict[str, Any]:
        registered = entity_registry.async_get(self.hass).entities.values()
        return {each.entity_id: each.as_partial_dict for each in registered}

    async def devices(self) -> list[dict[str, Any]]:
        registry = device_registry.async_get(self.hass)
        # Earlier releases iterate over ids, later ones over entries.
        return [
            registry.async_get(getattr(each, "id", each)).dict_repr for each in registry.devices
        ]

    async def triggers(self, device: str) -> list[dict[str, Any]]:
        kind = device_automation.DeviceAutomationType.TRIGGER
        found = await device_automation.async_get_device_automations(self.hass, kind, [device])
        return [each for each in found[device] if each["domain"] == "mqtt"]

    async def arm(self, trigger_config: dict[str, Any], entity: str) -> None:
        """Attach a trigger, which from now on counts its firings in the state of `entity`."""

        async def count(*_: object) -> None:
            self.hass.states.async_set(entity, str(int(self.hass.states.get(entity).state) + 1))

        self.hass.states.async_set(entity, "0")
        checked = await trigger.async_validate_trigger_config(self.hass, [trigger_config])
        await trigger.async_initialize_triggers(
            self.hass, checked, count, "test", entity, logging.getLogger(entity).log
        )

    async def repairs(self) -> list[str]:
        issues = issue_registry.async_get(self.hass).issues
        return [issue for _, issue in issues if issue != "country_not_configured"]

    async def call(self, service: str, data: dict[str, Any]) -> None:
        await self.hass.services.async_call(*service.split("."), data, blocking=True)

    async def set_state(self, entity: str, state: str, attributes: dict | None = None) -> None:
        self.hass.states.async_set(entity, state, attributes)

    async def set_states(self, states: dict[str, str]) -> None:
        for entity, state in states.items():
            self.hass.states.async_set(entity, state)

    async def set_odd_state(self, entity: str) -> None:
        """Give it attributes that JSON has no place for, as a careless integration may."""
        attributes = {
            "friendly_name": "Odd\0\udc80",
            "media_title": datetime(2026, 1, 31, tzinfo=UTC),
            "options": {Decimal(1)},
            "source": object,
            "min": float("nan"),
            "max": 10**400,
            "step": Decimal("0.5"),
        }
        self.hass.states.async_set(entity, "on", attributes)

    async def remove_state(self, entity: str) -> None:
        self.hass.states.async_remove(entity)


async def main() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    # It warns at its first start that it has saved nothing yet.
    logging.getLogger("homeassistant.components.generic_thermostat").setLevel(logging.ERROR)
    hass = core.HomeAssistant(sys.argv[1])
    requests = Requests(hass)
    await start(hass, int(sys.argv[2]))
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = json.loads(line)
        print(json_dumps(await getattr(requests, name)(*arguments)), flush=True)
    await hass.async_stop()


if __name__ == "__main__":
    asyncio.run(main())
