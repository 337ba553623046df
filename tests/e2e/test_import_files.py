"""The files that smartdisplayctl import unpacks, and those that it refuses."""

import io
import json
import lzma
import struct
import zipfile
import zlib

import py7zr
import pytest

from harness.project import DASHBOARD, pack, project, run_import

LZMA2 = {"id": py7zr.FILTER_LZMA2, "preset": 0}


def archive(files, **options):
    """A 7-Zip archive, by another writer than the library that reads it."""
    out = io.BytesIO()
    options.setdefault("filters", None if "password" in options else [LZMA2])
    with py7zr.SevenZipFile(out, "w", **options) as writer:
        for name, content in files.items():
            writer.writestr(content, name)
    return out.getvalue()


PACKED = pack(DASHBOARD)
ARCHIVE = archive({"project.wgb": PACKED})


@pytest.mark.parametrize(
    ("files", "method"),
    [
        ({"project.wgb": PACKED}, LZMA2),
        ({"project.wgb": PACKED}, {"id": py7zr.FILTER_LZMA, "preset": 0}),
        ({"Project.WGB": PACKED}, {"id": py7zr.FILTER_COPY}),
        ({"圖/a.png": bytes(99999), "old/project.wgb": b"x", "project.wgb": PACKED}, LZMA2),
    ],
)
def test_an_archive_is_known_by_its_content(imported, files, method):
    assert imported(archive(files, filters=[method])) == imported(PACKED)


def refusal(path, *options):
    result = run_import(path, *options)
    assert (result.returncode, result.stdout) == (5, ""), result.stderr
    return result.stderr


def test_a_file_cut_anywhere_is_refused(save):
    text = json.dumps(DASHBOARD).encode()
    first = pack(text[:300])
    whole = first + pack(text[300:])
    for length in [1, 12, 13, 14, len(first) - 1, len(first), len(first) + 5, len(whole) - 1]:
        assert "cut short" in refusal(save(whole[:length])), length


def test_an_archive_cut_anywhere_is_refused(save):
    for length in [1, 5, 6, 31, 32, 33, len(ARCHIVE) // 2, len(ARCHIVE) - 1]:
        assert "cut short" in refusal(save(ARCHIVE[:length])), length


def flip(content, at):
    return content[:at] + bytes([content[at] ^ 0x10]) + content[at + 1 :]


def zipped():
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as writer:
        writer.writestr("project.wgb", PACKED)
    return out.getvalue()


def archive_of_empty_files(count):
    """Their list packs to almost nothing. No 7-Zip writer would get through it in time."""

    def number(value):
        return b"\xff" + struct.pack("<Q", value)

    all_empty = b"\xff" * (count // 8)
    files = b"\x01\x05" + number(count) + b"\x0e" + number(len(all_empty)) + all_empty + bytes(2)
    packed = lzma.compress(files, lzma.FORMAT_RAW, filters=[LZMA2 | {"dict_size": 4096}])
    # The packed list is one stream, for one LZMA2 coder.
    streams = b"\x06\x00\x01\x09" + number(len(packed)) + b"\x00"
    coders = b"\x07\x0b\x01\x00\x01\x21\x21\x01\x00\x0c" + number(len(files)) + b"\x00"
    end = b"\x17" + streams + coders + b"\x00"
    start = struct.pack("<QQI", len(packed), len(end), zlib.crc32(end))
    return ARCHIVE[:8] + struct.pack("<I", zlib.crc32(start)) + start + packed + end


FOREIGN = {
    "zip of a project": (zipped(), "7-Zip archive"),
    "empty archive": (
        ARCHIVE[:8] + struct.pack("<I", zlib.crc32(bytes(20))) + bytes(20),
        "holds no project.wgb",
    ),
    "other archive": (archive({"panel.wgb": PACKED}), "holds no project.wgb"),
    "empty in an archive": (archive({"project.wgb": b""}), "project.wgb: the file is empty"),
    "cut in an archive": (archive({"project.wgb": PACKED[:99]}), "project.wgb: the file is cut"),
    "archive in an archive": (archive({"project.wgb": ARCHIVE}), "project.wgb: not a GUI"),
    "encrypted": (archive({"project.wgb": PACKED}, password="x"), "archive is encrypted"),
    "encrypted names": (
        archive({"project.wgb": PACKED}, password="x", header_encryption=True),
        "archive is encrypted",
    ),
    "damaged archive": (flip(ARCHIVE, 100), "archive is damaged"),
    "damaged list": (flip(ARCHIVE, len(ARCHIVE) - 5), "archive is damaged"),
    "many files": (archive_of_empty_files(10_008), "10000 files"),
    "list that fills memory": (archive_of_empty_files(24_000_000), "archive is damaged"),
    "empty": (b"", "empty"),
    "json": (json.dumps(DASHBOARD).encode(), "not a GUI Builder project"),
    "zip": (b"PK\x03\x04" + bytes(100), "not a GUI Builder project"),
    "xz": (lzma.compress(b"{}"), "not a GUI Builder project"),
    "other text": (pack(b"hello"), "not a GUI Builder project"),
    "other json": (pack({"MagicCode": 1}), "not a GUI Builder project"),
    "bad json": (pack(b'{"MagicCode": oops, "more": 12345}'), "damaged"),
    "huge dictionary": (b"\x5d" + struct.pack("<Iq", 2**32 - 1, -1) + bytes(50), "damaged"),
    "deep": (pack(b'{"a":' + b"[" * 100_000), "depth"),
    "wide": (pack(b'{"a":[' + b"0," * 600_000), "500000 values"),
    "no pages": (project() | {"guiBuilderFormat": None}, "no list of pages"),
    "many pages": (project(pages=[{}] * 257), "256 pages"),
    "no size": (project(device=77, size=(None, 0)), "device type 77"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_file_is_refused(save, name):
    content, cause = FOREIGN[name]
    assert cause in refusal(save(content))


def test_the_limit_is_64_mib_unpacked(save):
    text = json.dumps(DASHBOARD).encode().ljust(2**20)
    largest = pack(text) + pack(b" " * 2**20) * 63
    assert run_import(save(largest)).returncode == 0
    assert "64 MiB" in refusal(save(largest + pack(b" ")))
    assert run_import(save(archive({"project.wgb": largest}))).returncode == 0
    assert "64 MiB" in refusal(save(archive({"project.wgb": largest + pack(b" ")})))


def test_an_archives_files_count_towards_the_limit(save):
    room = 64 * 2**20 - len(PACKED)
    assert run_import(save(archive({"a": bytes(room), "project.wgb": PACKED}))).returncode == 0
    assert "64 MiB" in refusal(save(archive({"a": bytes(room + 1), "project.wgb": PACKED})))
    assert "64 MiB" in refusal(save(archive({"project.wgb": bytes(64 * 2**20 + 1)})))


def test_a_bad_name_or_path_is_refused(save, tmp_path):
    assert "Big Hall" in refusal(save(DASHBOARD), "--name", "Big Hall")
    assert "UTF-8" in refusal(save(DASHBOARD), "--name", "\udcff")
    assert "No such file" in refusal(tmp_path / "absent.wgb")
