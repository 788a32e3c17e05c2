"""Steps through the pages of `trace` and `compare` in headless Chromium. $ISWIM is the binary."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys

EXAMPLE = "(+ ((λx.x) 3) ((λy.y) 4))"
ODD_NAMES = Path(__file__).with_name("odd-names.iswim")
QUIET = "--disable-background-networking --disable-component-update --disable-sync --disable-quic"


def iswim(*args: str) -> str:
    return subprocess.run([os.environ["ISWIM"], *args], capture_output=True, text=True).stdout


class Page(unittest.TestCase):
    browser: webdriver.Chrome

    @classmethod
    def setUpClass(cls) -> None:
        options = webdriver.ChromeOptions()
        for flag in f"--headless --disable-gpu --window-size=1400,1000 {QUIET}".split():
            options.add_argument(flag)
        if os.geteuid() == 0:
            options.add_argument("--no-sandbox")
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        service = Service(shutil.which("chromedriver") or "chromedriver")
        cls.browser = webdriver.Chrome(service=service, options=options)
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self) -> None:
        # An error in the script is logged here, and so is any attempt to load anything.
        self.assertEqual(self.browser.get_log("browser"), [])

    def open(self, *args: str, fragment: str = "") -> None:
        page = Path(self.enterContext(tempfile.TemporaryDirectory())) / "page.html"
        iswim(*args, "--format", "html", "-o", str(page))
        self.browser.get(page.as_uri() + fragment)

    def texts(self, selector: str) -> list[str]:
        return [it.text for it in self.browser.find_elements(By.CSS_SELECTOR, selector)]

    def press(self, *keys: str) -> None:
        webdriver.ActionChains(self.browser).send_keys(*keys).perform()

    def test_each_machine_shows_the_states_and_rules_of_its_trace(self) -> None:
        for table in iswim("rules", "--format", "json").splitlines():
            args = ("trace", "-m", json.loads(table)["machine"], "-e", EXAMPLE)
            *entries, _ = map(json.loads, iswim(*args, "--format", "json").splitlines())
            self.open(*args)
            for entry in entries:
                self.assertEqual(self.texts(".state"), [entry["state"]])
                lit = [entry["rule"]] if entry["rule"] else []
                self.assertEqual(self.texts(".lit td:first-child"), lit)
                self.assertTrue(self.texts("#legend span")[0].endswith(f" {entry['depth']}"))
                self.press(Keys.RIGHT)
            self.assertIn("the answer is 7", self.texts("#summary")[0])

    def test_keys_buttons_slider_and_plot_move_through_the_run(self) -> None:
        self.open("trace", "-m", "scc", "-e", EXAMPLE, fragment="#1")
        self.assertEqual(self.texts(".redex"), ["((λx.x) 3)"])
        for key, step in [("n", 4), ("n", 8), ("p", 4), (Keys.LEFT, 3), (Keys.END, 9), (Keys.HOME, 0)]:
            self.press(key)
            self.assertEqual(self.texts(".step"), [f"step {step}"])
        for name, steps in [("last", [9]), ("back", [8]), ("slider", [4, 5]), ("first", [0]), ("plot", [4, 5])]:
            self.browser.find_element(By.ID, name).click()
            self.assertIn(self.texts(".step")[0], [f"step {step}" for step in steps])
        points = self.browser.find_element(By.TAG_NAME, "polyline").get_dom_attribute("points")
        heights = [float(point.split(",")[1]) for point in points.split()]
        self.assertEqual([round(heights[0] - it) for it in heights], [0, 1, 2, 2, 1, 1, 2, 2, 1, 0])

    def test_machines_keep_in_step(self) -> None:
        self.open("compare", "-m", "cc,scc,cek", "-e", EXAMPLE)
        self.press(Keys.RIGHT, Keys.RIGHT)
        self.assertEqual(self.texts(".step"), ["step 1, waiting", "step 2", "step 2"])
        self.press("n")
        self.assertEqual(self.texts(".lit td:first-child"), ["3", "C", "cek3", "cek7"])
        self.assertEqual(self.texts("#cc .state"), self.texts("#scc .state"))
        self.assertIn("agree: 7 on all machines", self.texts("#summary")[0])

    def test_an_environment_is_defined_wherever_it_is_mentioned(self) -> None:
        self.open("trace", "-m", "cek", "-e", "((λx.λy.+ x y) 1 2)", fragment="#7")
        self.assertEqual(self.texts(".environment"), ["ρ2 = ρ1[y←⟨2, ∅⟩]", "ρ1 = ∅[x←⟨1, ∅⟩]"])

    def test_names_stay_text(self) -> None:
        self.open("trace", "--expand", str(ODD_NAMES))
        self.assertEqual(self.texts("#source"), [ODD_NAMES.read_text().strip()])
        self.assertIn("(λ</script><!--.--x)", self.texts(".state")[0])
        self.assertEqual(self.texts("img, b"), [])

    def test_a_run_with_no_answer_or_no_states_says_so(self) -> None:
        for args, ending in [
            (("-e", "(λx.x x) (λx.x x)"), "it loops"),
            (("-e", "(/ 1 0)"), "division by zero"),
            (("--from", "50", "-e", "1"), "the answer is 1"),
        ]:
            self.open("trace", *args)
            self.press(Keys.END)
            self.assertIn(ending, self.texts("#summary")[0])

    def test_light_and_dark_follow_the_system_and_the_key(self) -> None:
        def is_dark() -> bool:
            body = self.browser.find_element(By.TAG_NAME, "body")
            return int(body.value_of_css_property("background-color")[5:].split(",")[0]) < 128

        for scheme in ["dark", "light"]:
            feature = {"name": "prefers-color-scheme", "value": scheme}
            self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": [feature]})
            self.open("trace", "-e", EXAMPLE)
            self.assertEqual(is_dark(), scheme == "dark")
            self.press("t")
            self.assertEqual(is_dark(), scheme != "dark")


if __name__ == "__main__":
    unittest.main()
