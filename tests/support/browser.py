"""Real Chromium, and what a user does on the Forecast page. benchmarks/page.py uses it too."""

import base64
import shutil
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.support.app import PATIENCE

expect.set_options(timeout=PATIENCE * 1000)

_DROP = """([name, content]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([Uint8Array.from(atob(content), (each) => each.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


@contextmanager
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "install Chromium, as scripts/test.sh does"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


class User:
    """Someone at the page, in a browser profile of their own."""

    def __init__(self, browser, address):
        self.address, self.requests, self.errors = address, [], []
        context = browser.new_context(viewport={"width": 1280, "height": 900})
        context.set_default_timeout(PATIENCE * 1000)
        context.on("request", lambda request: self.requests.append(request.url))
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.goto(address)
        self.page.wait_for_selector("#examples button", state="attached")

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def button(self, name):
        return self.page.get_by_role("button", name=name)

    @contextmanager
    def until(self, *phases):
        """Wait for the work that the block starts: by default, until it is all done or has stopped."""
        self.page.evaluate("delete document.body.dataset.phase")
        yield
        has_come = "(phases) => phases.includes(document.body.dataset.phase)"
        self.page.wait_for_function(has_come, arg=list(phases or ("tested", "stopped")))

    def drop(self, name, content):
        content = content.encode() if isinstance(content, str) else content
        self.page.evaluate(_DROP, [name, base64.b64encode(content).decode()])

    def open(self, name, content):
        with self.until():
            self.drop(name, content)

    def go_to_start(self):
        if self["#other"].is_visible():
            self["#other"].click()

    def example(self, title, *phases):
        self.go_to_start()
        with self.until(*phases):
            self.button(title).click()

    def enter(self, option, text):
        with self.until():
            self[f"[name={option}]"].fill(text)
            self[f"[name={option}]"].press("Tab")

    def attach(self, role, name, content):
        with self.until():
            self[f"#file-{role}-input"].set_input_files({"name": name, "mimeType": "", "buffer": content})

    def download(self, kind):
        with self.page.expect_download() as started:
            self[f"#get-{kind}"].click()
            said = self["#delivered:not(:empty)"].inner_text()
            assert "in your downloads" in said, said
        return Path(started.value.path()).read_bytes()

    def ways(self):
        """The formulas, and then the command line."""
        self["#ask-repeat"].click()
        self["#repeat[open]"].wait_for()
        texts = self["#ways code"].all_inner_texts()
        self.page.keyboard.press("Escape")
        return texts

    def figures(self):
        return self["#headlines .figure"].all_inner_texts()
