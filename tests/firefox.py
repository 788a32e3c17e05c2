"""Opens the pages in headless Firefox, and sees that each of their parts starts. $ISWIM is the binary.

Debian has no geckodriver, so this speaks Marionette, the protocol that Firefox has built in.
"""

import json
import shutil
import socket
import subprocess
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any

from browser import EXAMPLE, PATIENCE, iswim
from playground import FACT, PAGE, SCC, link
from selenium.webdriver.common.keys import Keys

# Port 0 has Firefox choose one, and write it in its profile. It is to ask nothing of the network.
PREFERENCES = {"marionette.port": 0, "network.dns.disabled": True, "network.captive-portal-service.enabled": False}
SHOWN_TEXT = """return [...document.querySelectorAll(arguments[0])]
    .filter((node) => node.checkVisibility()).map((node) => node.textContent).join(" ")"""


class Firefox(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        settings = [f"user_pref({json.dumps(name)}, {json.dumps(value)});" for name, value in PREFERENCES.items()]
        (self.folder / "user.js").write_text("\n".join(settings))
        binary = shutil.which("firefox-esr") or "firefox"
        command = [binary, "--headless", "--marionette", "--no-remote", "--profile", str(self.folder)]
        process = self.enterContext(subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL))
        self.addCleanup(process.terminate)

        port, deadline = self.folder / "MarionetteActivePort", time.monotonic() + PATIENCE
        while not (port.exists() and port.read_text()):
            self.assertTrue(process.poll() is None and time.monotonic() < deadline, "Firefox does not start")
            time.sleep(0.1)
        connection = self.enterContext(socket.create_connection(("127.0.0.1", int(port.read_text())), PATIENCE))
        self.stream = self.enterContext(connection.makefile("rwb"))
        self.receive()
        self.ask("NewSession")

    def receive(self) -> Any:
        """A message is its length, a colon and JSON."""
        length = b""
        while (byte := self.stream.read(1)).isdigit():
            length += byte
        return json.loads(self.stream.read(int(length)))

    def ask(self, command: str, **fields: object) -> Any:
        message = json.dumps([0, 1, f"WebDriver:{command}", fields]).encode()
        self.stream.write(b"%d:%s" % (len(message), message))
        self.stream.flush()
        _, _, error, result = self.receive()
        self.assertIsNone(error)
        return result.get("value")

    def open(self, address: str) -> None:
        self.ask("Navigate", url="about:blank")
        self.ask("Navigate", url=address)

    def click(self, selector: str) -> None:
        [element] = self.ask("FindElement", using="css selector", value=selector).values()
        self.ask("ElementClick", id=element)

    def press(self, keys: str) -> None:
        strokes = [{"type": kind, "value": key} for key in keys for kind in ["keyDown", "keyUp"]]
        self.ask("PerformActions", actions=[{"type": "key", "id": "keyboard", "actions": strokes}])

    def expect(self, selector: str, words: str) -> None:
        deadline = time.monotonic() + PATIENCE
        while words not in (text := self.ask("ExecuteScript", script=SHOWN_TEXT, args=[selector])):
            self.assertLess(time.monotonic(), deadline, f"{selector} has {text!r}, and not {words!r}")
            time.sleep(0.05)

    def test_the_pages_work(self) -> None:
        self.open(f"{PAGE.as_uri()}#" + link(machine="cek-rec", term=FACT))
        self.expect("#ending .answer", "6")
        self.press(Keys.RIGHT * 3)
        self.expect("[data-register=environment] .new", "⟨3, ∅⟩")
        self.click("#view-graph")
        self.expect(".vertex.final", "6")

        self.open(f"{PAGE.as_uri()}#" + link(mode="edit", term="", rules_scc=SCC.replace("M[X←V]", "M")))
        self.expect("#problems", "empty")
        self.click("#term .cm-content")
        self.press("(add1 41)")
        self.expect("#ending .answer", "42")
        self.click("#check")
        self.expect("#findings .answer", "((λx.x) 0)")

        self.open(f"{PAGE.as_uri()}#" + link(machine="stlc", term="λb:bool. b + 1"))
        self.expect(".failed", "b : int")

        page = self.folder / "trace.html"
        iswim("trace", "-m", "secd", "-e", EXAMPLE, "--format", "html", "-o", str(page))
        self.open(page.as_uri())
        self.press(Keys.END)
        self.expect("[data-register=stack] .pushed", "7")


if __name__ == "__main__":
    unittest.main()
