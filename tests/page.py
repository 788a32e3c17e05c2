"""Steps through the pages of `trace` and `compare` in headless Chromium. $ISWIM is the binary."""

import json
import tempfile
import unittest
from pathlib import Path

from browser import EXAMPLE, BrowserTest, emulate, iswim
from selenium.webdriver.common.keys import Keys

ODD_NAMES = Path(__file__).with_name("odd-names.iswim")


class Page(BrowserTest):
    def open(self, *args: str, fragment: str = "") -> None:
        page = Path(self.enterContext(tempfile.TemporaryDirectory())) / "page.html"
        iswim(*args, "--format", "html", "-o", str(page))
        self.browser.get(page.as_uri() + fragment)

    def test_each_machine_shows_the_states_and_rules_of_its_trace(self) -> None:
        for table in iswim("rules", "--format", "json").splitlines():
            args = ("trace", "-m", json.loads(table)["machine"], "-e", EXAMPLE)
            *entries, _ = map(json.loads, iswim(*args, "--format", "json").splitlines())
            self.open(*args)
            for entry in entries:
                self.assertEqual(self.texts(".state"), [entry["state"]])
                lit = [entry["rule"]] if entry["rule"] else []
                self.assertEqual(self.texts(".lit td:first-child"), lit)
                self.assertEqual(self.texts(".line[aria-current] .badge"), lit)
                self.press(Keys.RIGHT)
            self.assertIn("the answer is 7", self.texts("#summary")[0])

    def test_keys_buttons_slider_and_plot_move_through_the_run(self) -> None:
        self.open("trace", "-m", "scc", "-e", EXAMPLE, fragment="#3")
        self.assertEqual("".join(self.texts(".register .redex")), "3((λx.x))")
        for key, step in [("n", 4), ("n", 8), ("p", 4), (Keys.LEFT, 3), (Keys.END, 9), (Keys.HOME, 0)]:
            self.press(key)
            self.assertEqual(self.step(), step)
        for name, steps in [("last", [9]), ("back", [8]), ("slider", [4, 5]), ("first", [0]), ("plot", [4, 5])]:
            self.find(f"#{name}").click()
            self.assertIn(self.step(), steps)
        self.find(".line:nth-child(8)").click()
        self.assertEqual(self.texts("#position"), ["step 7 of 9"])
        points = self.find("polyline").get_dom_attribute("points")
        heights = [float(point.split(",")[1]) for point in points.split()]
        self.assertEqual([round(heights[0] - it) for it in heights], [0, 1, 2, 2, 1, 1, 2, 2, 1, 0])

    def test_machines_keep_in_step(self) -> None:
        self.open("compare", "-m", "cc,scc,cek", "-e", EXAMPLE)
        self.press(Keys.RIGHT, Keys.RIGHT)
        self.assertEqual(self.texts(".step"), ["step 1, waiting", "step 2", "step 2"])
        self.press("n")
        self.assertEqual(self.texts(".lit td:first-child"), ["3", "C", "cek3", "cek7"])
        self.assertEqual(self.texts("[data-machine=cc] .state"), self.texts("[data-machine=scc] .state"))
        self.assertIn("agree: 7 on all machines", self.texts("#summary")[0])

    def test_a_rule_in_the_table_leads_to_where_it_fires(self) -> None:
        self.open("trace", "-m", "scc", "-e", EXAMPLE)
        for step in [4, 8, 4]:
            self.find(".table tr:nth-child(3) button").click()
            self.assertEqual(self.step(), step)

    def test_the_continuation_is_a_stack_with_the_last_step_marked(self) -> None:
        self.open("trace", "-m", "ck", "-e", "(add1 ((λx.x) 3))")
        seen = []
        for _ in range(5):
            self.press(Keys.RIGHT)
            seen.append([len(self.texts(f".frame.{change}")) for change in ["popped", "pushed", "kept"]])
        self.assertEqual(seen, [[0, 1, 0], [0, 1, 1], [1, 1, 1], [1, 0, 1], [1, 0, 0]])

    def test_steps_that_are_taken_together_are_marked_together(self) -> None:
        self.open("compare", "-m", "scc,cek", "-e", "(add1 ((λx.x) 3))", fragment="#4")
        self.assertEqual(self.texts("[data-machine=cek] .fired .badge"), ["cek3", "cek7"])
        self.assertEqual(len(self.texts("[data-machine=cek] .popped")), 1)

    def test_environments_and_stores_are_tables(self) -> None:
        self.open("trace", "-m", "cek", "-e", "((λx.λy.+ x y) 1 2)", fragment="#6")
        self.assertEqual(self.texts("h3 .name, .map :is(th, td)"), ["ρ2", "y", "⟨2, ∅⟩", "x", "⟨1, ∅⟩"])
        self.assertEqual(self.texts(".map .new th"), ["y"])
        self.open("trace", "-m", "cesk", "-e", "((λx.x) 1)", fragment="#3")
        self.assertEqual(self.texts("[data-register=environment] :is(th, td)"), ["x", "σ1"])
        self.assertEqual(self.texts("[data-register=store] :is(th, td)"), ["σ1", "⟨1, ∅⟩"])

    def test_a_comparison_works_on_a_phone(self) -> None:
        emulate(self.browser, 400, 800)
        self.open("compare", "-e", "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 3)", fragment="#90")
        self.assertEqual(len(self.texts(".machine .registers")), 5)
        self.assert_fits_the_width()
        # The controls stay in reach beside the last machine.
        self.browser.execute_script("document.querySelector('[data-machine=cek]').scrollIntoView()")
        self.assertEqual(self.browser.execute_script("return document.querySelector('nav').getBoundingClientRect().top"), 0)

    def test_names_stay_text(self) -> None:
        self.open("trace", "--expand", str(ODD_NAMES))
        self.assertEqual(self.texts("#source"), [ODD_NAMES.read_text().strip()])
        self.assertIn("(λ</script><!--.--x)", self.texts(".state")[0])
        self.assertEqual(self.texts("img, #source *, code b"), [])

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
        for scheme in ["dark", "light"]:
            emulate(self.browser, scheme=scheme)
            self.open("trace", "-e", EXAMPLE)
            self.assertEqual(self.is_dark(), scheme == "dark")
            self.press("t")
            self.assertEqual(self.is_dark(), scheme != "dark")


if __name__ == "__main__":
    unittest.main()
