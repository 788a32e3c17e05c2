"""Uses the playground in headless Chromium, from disk. $ISWIM is the binary to hold it against."""

import json
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from browser import EXAMPLE, BrowserTest, emulate, iswim
from selenium import webdriver
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "target/playground/index.html"
SCC = (ROOT / "machines/rules/scc.rules").read_text()
OMEGA = "(λx.x x) (λx.x x)"
GROWING = "(λx.x x x) (λx.x x x)"
FACT = "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 3)"
# Only a test that fails waits so long.
PATIENCE = 180
# Chromium ignores a page that changes its address 200 times in ten seconds, and saving changes it too.
SECONDS_BETWEEN_LINKS = 0.07
# Follows a link while the export is open, and gives the ending's heading, the answer and the export.
FOLLOW_LINK = """
const [fragment, give] = arguments;
const find = (selector) => document.querySelector(selector);
const idle = (selector) => new Promise((resolve) => {
  const observer = new MutationObserver(() => find(selector).ariaBusy === "false" && resolve(observer.disconnect()));
  observer.observe(find(selector), { attributes: true });
});
location.hash = fragment;
await idle("#results");
find("#format").dispatchEvent(new Event("change"));
await idle("#exported");
const answer = /^answer the function/.test(find("#ending").textContent) ? "function" : find(".answer")?.textContent;
give([find("#ending b").textContent, answer, find("#exported").value]);
"""


def link(**fields: object) -> str:
    return "&".join(f"{key.replace('_', '.')}={quote(str(value))}" for key, value in fields.items())


class Playground(BrowserTest):
    def open(self, fragment: str, settle: bool = True) -> None:
        self.browser.get("about:blank")
        self.browser.get(f"{PAGE.as_uri()}#{fragment}")
        if settle:
            self.settle()

    def wait(self, condition: Callable[[], object]) -> bool:
        deadline = time.monotonic() + PATIENCE
        while not (is_met := condition()) and time.monotonic() < deadline:
            time.sleep(0.03)
        return bool(is_met)

    def settle(self) -> None:
        self.assertTrue(self.wait(lambda: self.find("#results").get_dom_attribute("aria-busy") == "false"))

    def expect(self, selector: str, *texts: str) -> None:
        self.wait(lambda: self.texts(selector) == list(texts))
        self.assertEqual(self.texts(selector), list(texts))

    def expect_words(self, selector: str, words: str) -> None:
        self.wait(lambda: words in " ".join(self.texts(selector)))
        self.assertIn(words, " ".join(self.texts(selector)))

    def chord(self, key: str) -> None:
        webdriver.ActionChains(self.browser).key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def enter(self, editor: str, text: str) -> None:
        """Replaces all that an editor holds, by pasting."""
        self.find(f"{editor} .cm-content").click()
        self.chord("a")
        self.browser.execute_script(
            """const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", arguments[0]);
            document.activeElement.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }))""",
            text,
        )

    def tab_to(self, selector: str) -> None:
        for _ in range(60):
            if self.browser.execute_script("return document.activeElement.matches(arguments[0])", selector):
                return
            self.press(Keys.TAB)
        self.fail(f"Tab never reaches {selector}")

    def exported(self, kind: str) -> str:
        self.find("#share" if kind == "link" else "#export").click()
        Select(self.find("#format")).select_by_value(kind)
        self.wait(lambda: self.find("#exported").get_dom_attribute("aria-busy") == "false")
        text = str(self.find("#exported").get_property("value"))
        self.find("#close").click()
        return text

    def assert_still_works(self) -> None:
        self.enter("#term", "41")
        self.expect("#ending .answer", "41")

    # Type a term, and see it run.

    def test_it_is_one_small_file_and_opens_on_the_worked_example_already_stepping(self) -> None:
        self.assertLessEqual(PAGE.stat().st_size, 3 << 20)
        self.open("term=1")
        self.browser.execute_script("localStorage.clear()")
        self.open("")
        self.expect("#term .cm-content", EXAMPLE)
        self.expect("#ending .answer", "7")
        self.assertTrue(self.wait(lambda: int(self.texts("#position")[0].split()[0]) >= 2))
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource')"), [])

    def test_the_editor_shows_lambdas_matches_brackets_and_underlines_errors(self) -> None:
        self.open("machine=scc&term=")
        self.find("#term .cm-content").click()
        self.press("(\\x.ad1 x)")
        self.expect("#term .cm-content", "(λx.ad1 x)")
        self.expect("#term .cm-matchingBracket", "(", ")")
        self.expect("#term .cm-lintRange-error", "ad1")
        self.expect_words("#problems", "add1")
        self.press(Keys.LEFT * 4, "d", Keys.END, " 6")
        self.expect("#ending .answer", "7")
        self.expect("#problems, .cm-lintRange")

    def test_a_stuck_term_is_underlined_where_it_is_stuck(self) -> None:
        self.open(link(machine="cek", term="(+ 1\n   (/ 2 0))"))
        self.expect_words("#ending", "division by zero")
        self.assertEqual("".join(self.texts("#term .cm-lintRange-error")).replace(" ", ""), "(/20)")

    def test_examples_come_from_the_corpus_with_their_machines(self) -> None:
        self.open("machine=ck")
        Select(self.find("#examples")).select_by_value("state/counter")
        self.expect("#ending .answer", "210")
        self.expect(".machine h2 b", "cs")
        Select(self.find("#examples")).select_by_value("church/plus")
        self.expect("#ending .answer", "5")

    # Step and compare.

    def test_each_machine_shows_the_states_of_its_trace_forward_and_back(self) -> None:
        for table in iswim("rules", "--format", "json").splitlines():
            machine = json.loads(table)["machine"]
            *entries, _ = map(json.loads, iswim("trace", "-m", machine, "-e", EXAMPLE, "--format", "json").splitlines())
            self.open(link(machine=machine, term=EXAMPLE))
            for key, order in [(Keys.RIGHT, entries), (Keys.LEFT, entries[::-1])]:
                for entry in order:
                    self.expect(".step", f"step {entry['step']}")
                    self.expect(".state", entry["state"])
                    self.expect(".table .lit .badge", *([entry["rule"]] if entry["rule"] else []))
                    self.press(key)

    def test_machines_are_aligned_and_moved_by_keys_and_the_slider(self) -> None:
        self.open("machine=scc")
        self.find(".chip[value=sr]").click()
        Select(self.find("#more")).select_by_value("secd")
        self.expect(".machine h2 b", "scc", "sr", "secd")
        self.find(".chip[value=secd]").click()
        self.expect(".machine h2 b", "scc", "sr")
        self.settle()
        for key, steps in [("n", ("step 4", "step 1")), (Keys.RIGHT, ("step 5", "step 1, waiting")), (Keys.END, ("step 9", "step 3"))]:
            self.press(key)
            self.expect(".step", *steps)
        self.find("#slider").click()
        self.assertTrue(self.wait(lambda: self.texts("#position")[0] in ["4 / 9", "5 / 9"]))

    def test_a_step_shows_its_metavariables_its_stack_and_its_tables(self) -> None:
        self.open(link(machine="cesk", step=4, term="(add1 ((λx.x) 3))"))
        self.expect(".fired .badge", "cesk3")
        meanings = dict(zip(self.texts("dt"), self.texts("dd")))
        self.assertEqual([meanings[it] for it in ["X", "M", "v"]], ["x", "x", "⟨3, ∅⟩"])
        self.assertEqual([len(self.texts(it)) for it in [".frame.popped", ".frame.kept"]], [1, 1])
        self.expect(".map :is(th, td)", "x", "σ1", "σ1", "⟨3, ∅⟩")

    def test_a_run_of_over_a_million_steps_can_be_seen_anywhere(self) -> None:
        term = "(define (count n) (if0 n 0 (count (sub1 n)))) (count 50000)"
        steps = json.loads(iswim("eval", "-m", "ck", "-e", term, "--format", "json"))["steps"]
        self.assertGreater(steps, 1_000_000)
        self.open(link(machine="ck", step=1_000_000, term=term))
        self.expect("#position", f"1,000,000 / {steps:,}")
        self.press(Keys.LEFT)
        self.expect(".step", "step 999,999")
        entry = iswim("trace", "-m", "ck", "-e", term, "--from", "999999", "--to", "999999", "--format", "json")
        self.expect(".state", json.loads(entry.splitlines()[0])["state"])

    # Edit the machine.

    def test_a_changed_rule_changes_the_trace_and_check_loads_a_counterexample(self) -> None:
        self.open(link(machine="scc", step=4, term=EXAMPLE))
        self.find("#mode-edit").click()
        self.expect_words("#rules .lit", "M[X←V]")
        self.enter("#rules", SCC.replace("M[X←V]", "M"))
        self.expect(".machine h2 b", "scc*")
        self.expect(".state", "⟨x, (+ □ ((λy.y) 4))⟩")

        self.find("#check").click()
        self.expect("#findings .answer", "((λx.x) 0)")
        self.expect_words("#rules .blamed", "C  ⟨V, E[((λX.M) □)]⟩")
        self.find("#findings button").click()
        self.expect("#term .cm-content", "((λx.x) 0)")
        self.expect(".state", "0", "⟨x, □⟩")
        self.expect_words("#ending", "disagree")

        self.find("#revert").click()
        self.expect(".state", "0", "⟨0, □⟩")
        self.find("#check").click()
        self.expect_words("#findings", "no counterexample")

    def test_an_edited_definition_is_held_to_its_original(self) -> None:
        self.open("machine=sr&mode=edit")
        self.enter("#rules", iswim("rules", "-m", "sr", "--format", "file").replace("M[X←V]", "M"))
        self.expect(".machine h2 b", "sr*")
        self.find("#check").click()
        self.expect("#findings .answer", "((λx.x) 0)")
        self.find("#findings button").click()
        self.expect(".machine h2 b", "sr", "sr*")

    def test_a_link_does_not_erase_an_edited_file(self) -> None:
        self.open("machine=scc&mode=edit")
        self.enter("#rules", SCC + "; mine")
        self.expect(".machine h2 b", "scc*")
        self.browser.refresh()
        self.browser.execute_script("location.hash = 'machine=ck&term=(+ 1 2)'")
        self.expect(".machine h2 b", "ck")
        self.find("#forward").click()
        self.expect(".step", "step 1")
        self.open("")
        self.expect_words(".chip", "scc*")

    def test_check_passes_shipped_machines_whose_states_grow_deep(self) -> None:
        for machine in ["secd", "by-need", "cek-control"]:
            self.open(link(machine=machine, mode="edit"))
            self.find("#check").click()
            self.expect("#findings b", "no counterexample")

    def test_a_mistake_in_a_rule_file_is_underlined_there(self) -> None:
        self.open("machine=scc&mode=edit")
        self.enter("#rules", SCC.replace("M[X←V]", "M[X←V2]"))
        self.expect("#rules .cm-lintRange-error", "V2")
        self.expect("#term .cm-lintRange")

    def test_any_rule_file_opens_and_edits_are_kept_meanwhile(self) -> None:
        self.open("machine=scc&mode=edit")
        self.enter("#rules", SCC + "; mine")
        Select(self.find("#file")).select_by_value("secd")
        self.expect(".machine h2 b", "secd")
        self.expect_words("#rules", "Landin")
        Select(self.find("#file")).select_by_value("scc")
        self.expect_words("#rules", "; mine")

    # Practise.

    def test_a_student_picks_rules_and_writes_states(self) -> None:
        self.open(link(machine="scc", mode="practise", term="((λx.x) 3)"))

        def pick(rule: str) -> None:
            self.find(f"#choices button:nth-child({self.texts('#choices button').index(rule) + 1})").click()

        for answer, heading, state in [
            ("B", "not that one", "⟨((λx.x) 3), □⟩"),
            ("A", "right", "⟨(λx.x), (□ 3)⟩"),
            ("<3, []>", "skipped step", "⟨(λx.x), (□ 3)⟩"),
            ("<3, ((", "hint", "⟨(λx.x), (□ 3)⟩"),
            ("<4, ((\\y.y) [])>", "wrong state", "⟨(λx.x), (□ 3)⟩"),
            ("<3, ((\\y.y) [])>", "right", "⟨3, ((λx.x) □)⟩"),
            ("none", "not that one", "⟨3, ((λx.x) □)⟩"),
            ("C <3, []>", "right", "⟨3, □⟩"),
        ]:
            if answer.isalpha():
                pick(answer)
            else:
                self.enter("#answer", answer)
                self.press(Keys.ENTER)
            self.expect("#feedback b", heading)
            self.expect("#given", state)
        pick("none")
        self.expect("#score", "4 right of 8")

    # Share and export.

    def test_a_link_written_by_hand_shows_the_answer(self) -> None:
        self.open("machine=scc&term=(+ 3 ((\\x.x) 4))&step=end")
        self.expect("#ending .answer", "7")
        self.expect(".state", "⟨7, □⟩")
        self.browser.execute_script("location.hash = 'machine=ck&term=(= 1 1) 5 6 ; 100%&stpe=1'")
        self.expect("#ending .answer", "5")
        self.expect_words("#slips", "stpe")
        self.open("machine=sc")
        self.expect_words("#problems", "there is no machine sc")

    def test_a_link_a_reload_and_a_new_visit_keep_the_work(self) -> None:
        self.open("machine=sr,scc&mode=edit&file=scc")
        self.enter("#term", "(- 9 2) ; 5% & more #1")
        self.enter("#rules", SCC.replace("b' ..., b)", "b, b' ...)"))
        self.expect("#ending .answer", "7", "-7")
        self.press(Keys.ESCAPE, Keys.RIGHT, Keys.RIGHT)
        self.expect("#position", "2 / 3")
        shared = self.exported("link")
        for come_back in [self.browser.refresh, lambda: self.open(""), lambda: self.open(shared.split("#")[1])]:
            come_back()
            self.expect("#ending .answer", "7", "-7")
            self.expect("#position", "2 / 3")
            self.expect("#term .cm-content", "(- 9 2) ; 5% & more #1")
            self.expect_words("#rules", "b, b' ...)")

    def test_a_trace_is_copied_as_the_command_prints_it(self) -> None:
        self.open(link(machine="cek", term=FACT))
        for kind in ["text", "latex", "rules"]:
            self.assertEqual(self.exported(kind).strip(), iswim("trace", "-m", "cek", "-e", FACT, "--format", kind).strip())
        self.find("#share").click()
        self.find("#copy").click()
        self.expect("#remark", "Copied.")
        self.find("#close").click()
        self.find("#term .cm-content").click()
        self.chord("v")
        self.expect_words("#term", "index.html#machine=cek")

    # It never hangs.

    def test_a_run_with_no_end_gives_a_message(self) -> None:
        idle = SCC.replace("⟨M, E[(□ N)]⟩", "⟨(M N), E[(□ N)]⟩", 1)
        endless = SCC.replace("= ⟨M, □⟩", "= ⟨spin(M), □⟩") + "spin(M) = (spin(M) M)"
        for fragment, words in [
            (link(machine="sr,cek", term=OMEGA), "it loops"),
            (link(machine="scc", term=GROWING), "out of fuel"),
            (link(rules=SCC.replace("⟨M, E[(□ N)]⟩", "⟨(M N), E⟩", 1), term="(1 2)"), "it loops"),
            (link(rules=idle, term="(1 2)"), "limit"),
        ]:
            with self.subTest(fragment[-60:]):
                self.open(fragment)
                self.expect_words("#status", words)
                self.assert_still_works()
        self.open(link(rules=endless, mode="edit", term="1"))
        self.expect_words("#status", "limit")
        self.enter("#rules", SCC)
        self.assert_still_works()

    def test_a_term_nested_very_deeply_gives_an_answer_or_a_message(self) -> None:
        for machine in ["ck", "cek", "vm", "secd"]:
            with self.subTest(machine):
                self.open(link(machine=machine, term="1"))
                self.enter("#term", "(add1 " * 100_000 + "0" + ")" * 100_000)
                self.settle()
                self.assertRegex(self.texts("#status")[0], "answer 100000|nested too deeply")
                self.assert_still_works()

    def test_a_run_and_a_check_can_be_stopped_or_overtaken(self) -> None:
        slow = link(machine="sr", fuel=10**15, term=GROWING)
        self.open(slow, settle=False)
        self.expect("#stop", "Stop")
        self.find("#stop").click()
        self.expect("#ending b", "stopped")
        self.expect("#running")
        self.find("#forward").click()
        self.expect(".step", "step 1")

        self.open(slow + "&mode=edit", settle=False)
        self.expect("#stop", "Stop")
        self.browser.execute_script("for (const _ of [1, 2]) document.getElementById('check').click()")
        self.expect("#findings b", "stopped")
        self.assert_still_works()

    def test_text_from_a_link_stays_text(self) -> None:
        markup = "<img/src=x><i>"
        for fragment in [
            link(term=f"(λ{markup}.{markup})"),
            link(term=markup, machine=markup, mode=markup, file=markup) + f"&{quote(markup)}=1",
            link(rules=SCC.replace("the simplified", markup), mode="edit"),
        ]:
            self.open(fragment)
            self.expect_words("#results", "<img")
            self.assertEqual(self.browser.execute_script("return document.querySelectorAll('img[src], i').length"), 0)

    # Anywhere, for anyone.

    def test_it_works_by_keyboard_alone(self) -> None:
        self.open(link(machine="scc", rules_scc=SCC.replace("M[X←V]", "M")))
        self.tab_to("#term .cm-content")
        self.chord("a")
        self.press("(add1 1)", Keys.ESCAPE)
        self.expect("#ending .answer", "2")
        self.press(Keys.END)
        self.expect(".state", "⟨2, □⟩")
        self.tab_to("#mode-edit")
        self.press(Keys.ENTER)
        self.tab_to("#check")
        self.press(Keys.ENTER)
        self.expect("#findings button", "Load it")
        self.press(Keys.ENTER)
        self.expect(".machine h2 b", "sr", "scc*")
        self.tab_to("#mode-practise")
        self.press(Keys.ENTER)
        self.expect("#choices button", "beta", "delta", "none")
        self.tab_to("#choices button")
        self.press(Keys.SPACE)
        self.expect("#feedback b", "right")
        self.tab_to("#export")
        self.press(Keys.ENTER)
        self.expect("#close", "Close")
        self.press(Keys.ESCAPE)
        self.expect("#close")

    def test_every_panel_fits_a_phone_in_light_and_dark(self) -> None:
        for scheme, mode in [("light", "step"), ("dark", "edit"), ("dark", "practise")]:
            emulate(self.browser, 400, 800, scheme)
            self.open(link(machine="cek,scc", mode=mode, step=90, term=FACT))
            self.assert_fits_the_width()
            self.assertEqual(self.is_dark(), scheme == "dark")
            self.find("#theme").click()
            self.assertEqual(self.is_dark(), scheme != "dark")

    def test_the_conformance_cases_give_their_results(self) -> None:
        def cases(name: str) -> list[dict[str, Any]]:
            return [json.loads(it) for it in (ROOT / "crates/iswim/tests/data" / name).read_text().splitlines()]

        runs = [(case, *it) for case in cases("conformance.jsonl") for it in case["rules"].items()]
        runs += [(case, case["machine"], case["rules"]) for case in cases("rules.jsonl")]
        self.assertEqual(len(runs), 1050)
        self.open("term=1")
        self.browser.set_script_timeout(PATIENCE)
        self.find("#export").click()
        Select(self.find("#format")).select_by_value("rules")
        for case, machine, rules in runs:
            time.sleep(SECONDS_BETWEEN_LINKS)
            fragment = link(machine=machine, fuel=case["fuel"], term=case["term"])
            heading, answer, fired = self.browser.execute_async_script(FOLLOW_LINK, fragment)
            outcome = {"answer": "value", "out of fuel": "out-of-fuel"}.get(heading, heading)
            self.assertEqual([outcome, answer, fired], [case["outcome"], case["answer"], rules], (machine, case["term"]))


if __name__ == "__main__":
    unittest.main()
