"""A guide in docs/, and the file in config/examples that it prints."""

import json
import re
from collections.abc import Collection
from typing import Any

from harness.paths import ROOT
from harness.sim import Display

MOST_LINES = 40
MOST_COLUMNS = 100


class Guide:
    def __init__(self, name: str) -> None:
        self.text = (ROOT / f"docs/{name}.md").read_text(encoding="utf-8")
        self.example = (ROOT / f"config/examples/{name}.json").read_text(encoding="utf-8")

    def blocks(self, language: str) -> list[str]:
        return re.findall(rf"```{language}\n(.*?)```", self.text, re.DOTALL)

    def check_example(self) -> None:
        """The guide's first block of JSON is the file, and is short."""
        assert self.blocks("json")[0] == self.example
        lines = self.example.splitlines()
        assert len(lines) <= MOST_LINES
        assert max(map(len, lines)) <= MOST_COLUMNS

    def config(
        self, display: Display, times: Collection[str] = (), speed: int = 1
    ) -> dict[str, Any]:
        """Return the example on this display's link. `speed` divides the keys named in `times`."""

        def shorten(keys: dict[str, Any]) -> dict[str, Any]:
            for key in keys.keys() & times:
                assert keys[key] % speed == 0, f"{key} would be rounded"
                keys[key] //= speed
            return keys

        config = json.loads(self.example, object_hook=shorten)
        (section,) = config["displays"].values()
        section["can"] = display.config()["can"]
        return config

    def with_suggestions(self) -> dict[str, Any]:
        """Return the example with each rule and alarm that the guide suggests adding."""
        config = json.loads(self.example)
        (section,) = config["displays"].values()
        suggestions = re.findall(r"Add `(\{.*?\})` to `(\w+)`", self.text)
        assert suggestions
        for text, key in suggestions:
            section[key].append(json.loads(text))
        return config
