"""Files as people save them give the same screen as a clean one, or the cause and the line."""

import pytest

HALL = "smartdisplay/hall"
TEXT = "Größe: 21 °C, 5 m², ½ €"
LAYOUT = """{
  "pages": [ { "items": [
    { "name": "title", "type": "text", "x": 12,
      "value": "TEXT" }
  ] } ]
}
"""
DECORATED = """// A comment
{ /* and
     another */
  “pages”: [ { “items”: [
    { “name”: “title”, “type”: “TEXT”, “x”:\N{NO-BREAK SPACE}0x0C, # a third
      “value”: “VALUE”, },
  ], }, ],
}""".replace("VALUE", TEXT)
CLEAN = LAYOUT.replace("TEXT", TEXT)
BOM = "\N{BYTE ORDER MARK}"

MARKED = {
    "bom": (BOM + CLEAN, "utf-8"),
    "crlf": (CLEAN.replace("\n", "\r\n"), "utf-8"),
    "cr": (DECORATED.replace("\n", "\r"), "utf-8"),
    "decorated": (DECORATED, "utf-8"),
    "utf-16le": (BOM + CLEAN.replace("\n", "\r\n"), "utf-16le"),
    "utf-16be": (BOM + DECORATED, "utf-16be"),
}
# Only a file is guessed at. A payload that is not marked must be UTF-8.
UNMARKED = {
    "utf-16 without a mark": (CLEAN, "utf-16le"),
    "windows-1252": (CLEAN, "cp1252"),
    "decorated windows-1252": (DECORATED, "cp1252"),
}
REFUSED = {
    "cyrillic": (LAYOUT.replace("TEXT", "Кухня").encode("cp1251"), "line 4: unknown encoding"),
    "greek": (LAYOUT.replace("TEXT", "Κουζίνα").encode("cp1253"), "line 4: unknown encoding"),
    "chinese": (LAYOUT.replace("TEXT", "厨房").encode("gbk"), "line 4: unknown encoding"),
    "korean": (LAYOUT.replace("TEXT", "부엌").encode("cp949"), "line 4: .* save it as UTF-8"),
    "japanese": (LAYOUT.replace("TEXT", "台所").encode("cp932"), "line 4: .* save it as UTF-8"),
    "mixed": (CLEAN.encode().replace("ö".encode(), b"\xf6"), "line 4: a character that is not"),
    "mixed, with CR": (
        CLEAN.replace("\n", "\r").encode().replace("ö".encode(), b"\xf6"),
        "line 4: a character that is not",
    ),
    "repeated key": (CLEAN.replace('"x": 12', '"x": 1, "x": 2').encode(), "line 3: duplicate"),
    "no comma": (CLEAN.replace("12,", "12").encode(), "line 4: .* is a comma missing"),
    "zero": (LAYOUT.replace("TEXT", r"a\u0000").encode(), r"line 4: a text holds \\u0000"),
    "cut": (CLEAN.encode()[:-5], "line 5: .* is it cut short"),
}


def as_configuration(layout: str, device: str) -> str:
    """Put the rest of a configuration around a layout, on lines that it has already."""
    before = '{"mqtt": "off", "dbus": "off", "displays": {"hall": {"model": "tft-4.3", '
    before += f'"can": {{"slcan": "{device}"}},'
    return layout.replace("{", before, 1) + "}}"


def test_a_configuration_file(hall, daemon):
    daemon.start({"displays": {}})
    for x, (text, encoding) in enumerate((MARKED | UNMARKED).values(), 20):
        moved = text.replace("12", str(x)).replace("0x0C", hex(x))
        since = daemon.process.mark()
        daemon.reload(as_configuration(moved, hall.device).encode(encoding))
        hall.wait_slot(0, x=x, text=TEXT)
        assert ("read as Windows-1252" in daemon.log[since:]) == (encoding == "cp1252")


def test_a_layout_file(site, tmp_path):
    for text, encoding in (MARKED | UNMARKED).values():
        (tmp_path / "layout").write_bytes(text.encode(encoding))
        site.ctl("layout", "reset", "hall", "--wait")
        site.ctl("layout", "set", "hall", tmp_path / "layout")
        site.hall.wait_slot(0, x=12, text=TEXT)


def test_a_layout_file_that_is_published(site, broker, probe):
    site.daemon.reload(site.config(mqtt=broker.settings))
    probe.wait(f"{HALL}/status", "online")
    for text, encoding in MARKED.values():
        site.ctl("layout", "reset", "hall", "--wait")
        probe.publish(f"{HALL}/layout/set", text.encode(encoding))
        site.hall.wait_slot(0, x=12, text=TEXT)
    probe.publish(f"{HALL}/layout/set", CLEAN.encode("cp1252"))
    assert "not UTF-8" in probe.wait(f"{HALL}/error").json["error"]


@pytest.mark.parametrize("kind", REFUSED)
def test_a_refusal_has_the_cause_and_the_line(daemon, kind):
    content, message = REFUSED[kind]
    daemon.start(content, wait=False)
    daemon.wait_log(f"config.json: {message}")
    assert daemon.process.wait() == 78


@pytest.mark.parametrize("kind", MARKED | UNMARKED)
def test_an_error_of_meaning_has_its_line(daemon, kind):
    text, encoding = (MARKED | UNMARKED)[kind]
    line = next(n for n, each in enumerate(text.splitlines(), 1) if TEXT in each)
    result = daemon.check(as_configuration(text.replace("value", "valeu"), "d").encode(encoding))
    assert f"line {line}: displays.hall.pages[0].items[0](title).valeu: unknown" in result.stderr
