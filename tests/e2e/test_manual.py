"""The manual is whole: its generated pages are current, and its links lead somewhere."""

import json
import re
import shutil
import sys
from collections import Counter

import pytest

from harness.paths import ROOT
from harness.process import run

SCRIPT = "scripts/config-reference"
SCHEMA = "config/config.schema.json"
REFERENCE = "docs/configuration-keys.md"
MAN_PAGE = "docs/man/smartdisplayd-config.5.in"
PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
MAN_PAGES = sorted(f"docs/man/{path.name}" for path in ROOT.glob("docs/man/*"))


def read(name):
    return (ROOT / name).read_text(encoding="utf-8")


def prose(name):
    """Return a page without its blocks of code, whether fenced or indented."""
    return re.sub(r"```.*?```|\n(\n {4}[^\n]*)+", "", read(name), flags=re.DOTALL)


def links(name):
    """Yield the file and the anchor of each relative link of a page."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(name)):
        if not re.match(r"\w+:", target):
            path, _, anchor = target.partition("#")
            yield ((ROOT / name).parent / path).resolve() if path else ROOT / name, anchor


def anchors(name):
    """Return the anchors that GitHub gives the headings of a page."""
    seen, found = Counter(), set()
    for heading in re.findall(r"^#+ (.*)", prose(name), re.MULTILINE):
        anchor = re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
        found.add(f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor)
        seen[anchor] += 1
    return found


def test_the_generated_pages_are_up_to_date():
    result = run([sys.executable, ROOT / SCRIPT, "--check"])
    assert (result.returncode, result.stderr) == (0, "")


def test_a_changed_schema_puts_both_pages_out_of_date(tmp_path):
    for name in (SCRIPT, SCHEMA, REFERENCE, MAN_PAGE):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(ROOT / name, tmp_path / name)
    schema = json.loads(read(SCHEMA))
    schema["$defs"]["can"]["properties"]["node"]["default"] = 99
    (tmp_path / SCHEMA).write_text(json.dumps(schema))
    script = [sys.executable, tmp_path / SCRIPT]

    result = run([*script, "--check"])
    assert result.returncode == 1
    assert re.findall(r"(\S+) is out of date", result.stderr) == [REFERENCE, MAN_PAGE]
    assert (tmp_path / REFERENCE).read_text(encoding="utf-8") == read(REFERENCE)

    assert run(script).returncode == 0
    assert run([*script, "--check"]).returncode == 0


@pytest.mark.parametrize(
    ("name", "heading", "entry"),
    [(REFERENCE, r"\n## ", r"^\| `(.*?)` \|"), (MAN_PAGE, r"\n\.SH ", r"^\.TP\n\.B (.*)")],
    ids=["reference", "man page"],
)
def test_each_object_of_the_schema_has_a_section_with_its_keys(name, heading, entry):
    objects = []

    def note(node):
        if "properties" in node:
            keys = node["properties"].items()
            own = [key for key, inner in keys if "/properties/" not in inner.get("$ref", "")]
            objects.append(own)
        return node

    json.loads(read(SCHEMA), object_hook=note)
    sections = [re.findall(entry, each, re.MULTILINE) for each in re.split(heading, read(name))]
    assert objects
    assert [keys for keys in objects if keys not in sections] == []


def test_the_keys_that_a_card_shares_with_an_item_are_named_but_not_repeated():
    section = re.search(r"\n## Card\n(.*?)\n## ", read(REFERENCE), re.DOTALL)[1]
    for key in json.loads(read(SCHEMA))["$defs"]["card"]["properties"]:
        assert f"`{key}`" in section
    assert read(REFERENCE).count("| `on_press` |") == 1


@pytest.mark.parametrize("name", PAGES)
def test_links_resolve(name):
    for path, anchor in links(name):
        assert path.exists()
        assert not anchor or anchor in anchors(path), path


def test_the_readme_links_to_every_page():
    assert set(ROOT.glob("docs/*.md")) <= {path for path, _ in links("README.md")}


@pytest.mark.parametrize("name", [*PAGES, *MAN_PAGES, SCHEMA])
def test_the_screen_is_not_called_glass(name):
    text = read(name)
    if name == "docs/simulator.md":
        text = text.replace("`glass`", "")  # the name of an event in the simulator's JSON
    assert re.findall(r".*glass.*", text, re.IGNORECASE) == []
