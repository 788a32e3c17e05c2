"""Headless Chromium, for the tests of the pages. $ISWIM is the binary."""

import os
import shutil
import subprocess
import unittest

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

EXAMPLE = "(+ ((λx.x) 3) ((λy.y) 4))"
# Only a test that fails waits so long.
PATIENCE = 180
QUIET = "--disable-background-networking --disable-component-update --disable-sync --disable-quic"


def iswim(*args: str) -> str:
    return subprocess.run([os.environ["ISWIM"], *args], capture_output=True, text=True).stdout


def launch() -> webdriver.Chrome:
    options = webdriver.ChromeOptions()
    for flag in f"--headless --disable-gpu --hide-scrollbars {QUIET}".split():
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(service=Service(shutil.which("chromedriver") or "chromedriver"), options=options)


def emulate(browser: webdriver.Chrome, width: int = 1400, height: int = 900, scheme: str = "light") -> None:
    screen = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", screen)
    feature = {"name": "prefers-color-scheme", "value": scheme}
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [feature]})


class BrowserTest(unittest.TestCase):
    browser: webdriver.Chrome

    @classmethod
    def setUpClass(cls) -> None:
        cls.browser = launch()
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self) -> None:
        emulate(self.browser)

    def tearDown(self) -> None:
        # An error in a script is logged here, and so is any attempt to load anything.
        self.assertEqual(self.browser.get_log("browser"), [])

    def find(self, selector: str) -> WebElement:
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def texts(self, selector: str) -> list[str]:
        """Of those that are shown, all taken at one moment. A state in one line counts, though it is folded."""
        shown = "[...document.querySelectorAll(arguments[0])].filter((it) => (it.closest('.whole') ?? it).checkVisibility())"
        return self.browser.execute_script(f"return {shown}.map((it) => it.textContent.trim())", selector)

    def step(self) -> int:
        """That of a machine on its own."""
        return int(self.texts("#position")[0].split()[1].replace(",", ""))

    def press(self, *keys: str) -> None:
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def is_dark(self) -> bool:
        return int(self.find("body").value_of_css_property("background-color")[5:].split(",")[0]) < 128

    def assert_fits_the_width(self) -> None:
        self.assertTrue(self.browser.execute_script("return document.documentElement.scrollWidth <= innerWidth"))
