"""Takes a picture of the demo's page, for scripts/screenshot. Arguments: ./run and the picture."""

import re
import shutil
import subprocess
import sys

from playwright.sync_api import expect, sync_playwright

WIDTH = 1400
MARGIN = 20


def take(url: str, path: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        page = browser.new_page(viewport={"width": WIDTH, "height": 1200})
        page.goto(url)
        expect(page.locator("[aria-current=page]")).to_have_text(["home", "garden"])
        cards = page.locator("#cards").bounding_box()
        height = round(cards["y"] + cards["height"]) + MARGIN
        page.set_viewport_size({"width": WIDTH, "height": height})
        page.locator("#clear").click()
        page.locator("#traffic li").nth(height // 40).wait_for()
        page.locator("[data-display=hall] [data-type=slider]").click()
        page.locator("#traffic li.display").first.wait_for()
        page.screenshot(path=path)


def main(run: str, path: str) -> None:
    argv = [run, "demo", "--listen", "0"]
    with subprocess.Popen(argv, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as demo:
        try:
            for line in demo.stdout:
                if found := re.search(r"The displays are at (\S+)", line):
                    return take(found[1], path)
            sys.exit("the demo did not start")
        finally:
            demo.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
