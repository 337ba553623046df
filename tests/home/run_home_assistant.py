"""Runs Home Assistant for the tests, in its own environment: CONFIG_DIRECTORY BROKER_PORT.

The `hass` command would also load the web server, analytics and network discovery. This starts
the same core with only MQTT and what configuration.yaml names, and listens on no port. It takes
requests on standard input and answers on standard output, one JSON value a line.
"""

import asyncio
import json
import logging
import sys
from typing import Any

from homeassistant import bootstrap, config, config_entries, const, core, core_config, loader
from homeassistant.components import device_automation
from homeassistant.helpers import device_registry, entity_registry, issue_registry, trigger
from homeassistant.helpers.json import json_dumps
from homeassistant.setup import async_setup_component

# MQTT and notify depend on these only for the sake of the web interface.
WEB_INTEGRATIONS = ("http", "file_upload", "repairs")


async def add_broker(hass: core.HomeAssistant, port: int) -> None:
    """Fill in the form that a user gets from "Add integration"."""
    flows = hass.config_entries.flow
    form = await flows.async_init("mqtt", context={"source": config_entries.SOURCE_USER})
    answers = {"broker": "127.0.0.1", "port": port}
    if "other_settings" in form["data_schema"].schema:
        answers["other_settings"] = {"set_client_cert": False, "set_ca_cert": "off"}
    result = await flows.async_configure(form["flow_id"], answers)
    assert result["type"] == "create_entry", result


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
    for domain in ("mqtt", *settings):
        assert await async_setup_component(hass, domain, settings), domain
    await hass.async_start()


class Requests:
    """Each method is a request that the tests can make."""

    def __init__(self, hass: core.HomeAssistant) -> None:
        self.hass = hass
        self.changes: list[core.State] = []
        hass.bus.async_listen(const.EVENT_STATE_CHANGED, self._note_change)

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

    async def set_state(self, entity: str, state: str) -> None:
        self.hass.states.async_set(entity, state)


async def main() -> None:
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    hass = core.HomeAssistant(sys.argv[1])
    requests = Requests(hass)
    await start(hass, int(sys.argv[2]))
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = json.loads(line)
        print(json_dumps(await getattr(requests, name)(*arguments)), flush=True)
    await hass.async_stop()


if __name__ == "__main__":
    asyncio.run(main())
