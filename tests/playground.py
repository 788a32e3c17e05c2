"""Uses the playground in headless Chromium, from disk. $ISWIM is the binary to hold it against."""

import json
import re
import time
import unittest
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from browser import EXAMPLE, PATIENCE, BrowserTest, emulate, iswim
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "target/playground/index.html"
SCC = (ROOT / "machines/rules/scc.rules").read_text()
STLC = (ROOT / "machines/rules/stlc.rules").read_text()
OMEGA = "(λx.x x) (λx.x x)"
GROWING = "(λx.x x x) (λx.x x x)"
FACT = "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 3)"
EXAMPLES = [
    ("sr", "answer 10"),
    ("sr", "answer 9"),
    ("scc", "answer 7"),
    ("cek-rec", "answer 101"),
    ("cek-rec", "(fact 3)"),
    ("cek-rec", "((fact 3) 1)"),
    ("secd", "answer 4"),
    ("cesk", "answer 5"),
    ("stlc", "it gives int"),
    ("stlc", "T-Add needs b : int, but b : bool"),
    ("miniml", "it gives 4"),
    ("threads", "with 2 endings"),
]
# Chromium ignores a page that changes its address 200 times in ten seconds, and saving changes it too.
SECONDS_BETWEEN_LINKS = 0.07
# Follows a link while the export is open, and gives the ending's heading, its code and the export.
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
const isFunction = /^answer the function/.test(find("#ending").textContent);
const code = isFunction ? ["function"] : [...document.querySelectorAll("#ending > :first-child > code")].map((node) => node.textContent);
give([find("#ending b").textContent, code, find("#exported").value]);
"""
OUTCOMES = {"answer": "value", "out of fuel": "out-of-fuel", "no derivation": "none"}


def cases(name: str) -> list[dict[str, Any]]:
    return [json.loads(line) for line in (ROOT / "crates/iswim/tests/data" / name).read_text().splitlines()]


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

    def choose(self, buttons: str, name: str) -> None:
        self.assertTrue(self.wait(lambda: name in self.texts(buttons)))
        self.browser.find_elements(By.CSS_SELECTOR, buttons)[self.texts(buttons).index(name)].click()

    def point_at(self, selector: str) -> None:
        webdriver.ActionChains(self.browser, duration=0).move_to_element(self.find(selector)).perform()

    def assert_still_works(self) -> None:
        self.enter("#term", "41")
        self.expect("#ending .answer", "41")

    # Type a term, and see it run.

    def test_it_is_one_small_file_and_opens_paused_on_one_machine_with_one_counter(self) -> None:
        self.assertLessEqual(PAGE.stat().st_size, 3 << 20)
        self.open("term=1")
        self.browser.execute_script("localStorage.clear()")
        self.open("")
        self.expect("#ending", "answer 10")
        self.expect(".machine h2 b", "sr")
        self.expect("#position, .step", "step 0 of 3")
        self.expect("#play:not([aria-pressed=true])", "")
        self.expect_words("#watch", "redex")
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

    def test_each_example_runs_and_says_what_to_watch(self) -> None:
        self.open("machine=ck,cek")
        menu = Select(self.find("#examples"))
        self.assertEqual(len(menu.options), 1 + len(EXAMPLES))
        for index, (machine, result) in enumerate(EXAMPLES, start=1):
            menu.select_by_index(index)
            self.wait(lambda: self.find("#machine").get_property("value") == machine)
            self.expect_words("#results", result)
            self.expect("#problems")
            self.assertGreater(len(self.texts("#watch")[0]), 40)
        self.enter("#term", "1")
        self.expect("#watch")

    def test_recursion_shows_nothing_that_was_not_written(self) -> None:
        self.open(link(machine="cek", term=FACT))
        self.expect_words("#ending", "the machine cek-rec runs this as it is written")
        Select(self.find("#machine")).select_by_value("cek-rec")
        self.expect("#ending", "answer 6")
        words = set(re.findall(r"[a-z][\w/]*", self.exported("text")))
        rules = {rule for line in self.texts(".line .badge") for rule in line.split("-")}
        self.assertEqual(words - rules - set(re.findall(r"\w+", FACT)), {"mt", "ar", "fn", "op", "where"})

    def test_the_keys_the_manual_and_the_licences_are_in_the_file(self) -> None:
        self.open("term=1")
        self.press("?")
        self.expect_words("#keys", "play or pause")
        self.press(Keys.ESCAPE)
        self.find("#show-manual").click()
        self.expect_words("#pages h2", "The prelude")
        self.find("#chapters button:nth-child(2)").click()
        self.expect_words("#pages h2", "Patterns")
        self.find("article:not([hidden]) a[href='#manual/language']").click()
        self.expect("#pages h1", "The language")
        self.assertNotIn("manual", self.browser.current_url.split("#")[1])
        self.find("#chapters button:last-child").click()
        for holder in ["slotmap 1.", "dashu-int 0.", "@lezer/common 1.", "@dagrejs/graphlib", "Marijn Haverbeke", "Orson Peters"]:
            self.expect_words("#pages pre", holder)

    # Step and compare.

    def test_each_machine_shows_the_states_of_its_trace_forward_and_back(self) -> None:
        for table in iswim("rules", "--format", "json").splitlines():
            machine = json.loads(table)["machine"]
            *entries, _ = map(json.loads, iswim("trace", "-m", machine, "-e", EXAMPLE, "--format", "json").splitlines())
            self.open(link(machine=machine, term=EXAMPLE))
            for key, order in [(Keys.RIGHT, entries), (Keys.LEFT, entries[::-1])]:
                for entry in order:
                    self.expect("#position", f"step {entry['step']} of {len(entries) - 1}")
                    self.expect(".state", entry["state"])
                    self.expect(".table .lit .badge", *([entry["rule"]] if entry["rule"] else []))
                    self.press(key)

    def test_machines_are_aligned_and_moved_by_keys_and_the_slider(self) -> None:
        self.open("machine=scc")
        Select(self.find("#more")).select_by_value("sr")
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

    def test_a_step_shows_its_metavariables_and_each_register_once(self) -> None:
        self.open(link(machine="cesk", step=4, term="(add1 ((λx.x) 3))"))
        self.expect(".fired .badge", "cesk3")
        meanings = dict(zip(self.texts("dt"), self.texts("dd")))
        self.assertEqual([meanings.get(name) for name in ["X", "M", "v", "κ"]], ["x", "x", "⟨3, ∅⟩", None])
        self.expect(".register .label", "control", "environment", "store", "continuation")
        self.assertEqual([len(self.texts(it)) for it in [".frame.popped", ".frame.kept"]], [1, 1])
        self.expect("[data-register=store] .new :is(th, td)", "σ1", "⟨3, ∅⟩")
        self.press(Keys.RIGHT)
        self.expect(".register.changed .label", "control", "environment")

    def test_every_register_fits_a_laptop_screen(self) -> None:
        emulate(self.browser, 1366, 660)
        for machine, names in [("secd", "stack environment control dump"), ("cesk", "control environment store continuation")]:
            self.open(link(machine=machine, step=150, term=FACT.replace("3", "5")))
            self.expect(".register .label", *names.split())
            self.assertLess(self.browser.execute_script("return document.querySelector('.registers').getBoundingClientRect().bottom"), 660)

    def test_the_name_of_an_environment_leads_to_its_contents(self) -> None:
        self.open(link(machine="cek-rec", step=16, term=FACT.replace("(* n (fact (sub1 n)))", "(* (fact (sub1 n)) n)")))
        self.expect(".followed")
        self.find(".frame:last-child .link").click()
        self.expect(".followed :is(.name, th, td)", "ρ1", "n", "⟨3, ∅⟩", "fact", "⟨fact, ∅⟩", "fact")

    def test_the_whole_trace_is_a_list_to_click_in(self) -> None:
        term = FACT.replace("3", "7")
        rules = iswim("trace", "-m", "cek", "-e", term, "--format", "rules").split()
        self.open(link(machine="cek", term=term))
        self.expect(".line .badge", *rules[:199])
        self.find(".line:nth-of-type(6)").click()
        self.expect("#position", f"step 5 of {len(rules)}")
        self.find(".lines .more").click()
        self.expect(".line .badge", *rules[199:])
        self.expect(".line[aria-current] small", "200")

    def test_a_file_with_choices_has_a_graph(self) -> None:
        either = "either: any order\nextends sr\nnondeterministic\nE ::= □ | (o M ... E N ...)"
        self.open(link(rules=either, term="(+ (add1 1) (add1 2))"))
        self.expect(".vertex", "(+ (add1 1) (add1 2))", "(+ 2 (add1 2))", "(+ (add1 1) 3)", "(+ 2 3)", "5")
        self.assertEqual([len(self.texts(part)) for part in [".edge-label", "path.standard", ".final"]], [5, 3, 1])

    def test_a_run_of_over_a_million_steps_can_be_seen_anywhere(self) -> None:
        term = "(define (count n) (if0 n 0 (count (sub1 n)))) (count 50000)"
        steps = json.loads(iswim("eval", "-m", "ck", "-e", term, "--format", "json"))["steps"]
        self.assertGreater(steps, 1_000_000)
        self.open(link(machine="ck", step=1_000_000, term=term))
        self.expect("#position", f"step 1,000,000 of {steps:,}")
        self.press(Keys.LEFT)
        self.expect_words("#position", "step 999,999 ")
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
        self.expect_words("#position", "step 1 ")
        self.open("")
        self.expect_words("#machine", "scc*")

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

    # Judgments.

    def test_a_derivation_folds_and_a_judgment_lights_its_rule_and_its_part_of_the_term(self) -> None:
        term = "(λx:int. x + 1) 2"
        self.open(link(machine="stlc", term=term))
        self.expect(".bars .by", "T-App", "T-Abs", "T-Add", "T-Var", "T-Int", "T-Int")
        self.point_at(".premises .premises .judgment")
        self.expect_words("#inference-rules .lit", "T-Add")
        self.assertEqual("".join(self.texts("#term .pointed")), "x + 1")
        for kind in ["latex", "rules"]:
            self.assertEqual(self.exported(kind).strip(), iswim("derive", "-m", "stlc", "-e", term, "--format", kind).strip())
        self.choose(".by", "T-Abs")
        self.expect(".by", "T-App", "T-Abs", "T-Int")
        self.find(".layout").click()
        self.choose(".outline .by", "T-Abs")
        self.expect(".outline .by", "T-App", "T-Abs", "T-Add", "T-Var", "T-Int", "T-Int")

    def test_with_no_derivation_the_partial_tree_shows_where_and_why(self) -> None:
        emulate(self.browser, 400, 800)
        self.open(link(machine="stlc", term="λb:bool. if b then b + 1 else 0"))
        self.expect_words("#ending", "T-Add needs b : int, but b : bool")
        self.expect(".unfinished > .by", "T-Abs", "T-If", "T-Add")
        self.expect_words(".failed > .judgment", "⊢ b : int")
        self.expect("#term .cm-lintRange-error", "b")
        self.expect_words("#inference-rules .lit", "T-Add")
        self.assert_fits_the_width()

    def test_any_judgment_can_be_derived_and_a_step_shows_its_rules(self) -> None:
        self.open(link(machine="miniml", term="fun f → f 1"))
        Select(self.find("#judgment")).select_by_visible_text("Γ ⊢ e : τ")
        self.expect("#ending code", "(int → τ1) → τ1")
        self.open(link(machine="stlc", view="steps", term="(λx:int. x) (1 + 2)"))
        self.choose(".table button", "E-App2")
        self.expect(".fired .badge", "E-App2", "E-Add")
        self.expect(".line .badge", "E-Add", "E-Beta")

    def test_another_language_comes_with_a_term_and_one_can_be_written(self) -> None:
        self.open(link(machine="sr,cek", term=FACT))
        Select(self.find("#machine")).select_by_value("while")
        self.expect("#ending b", "derived")
        self.expect("#chips button")
        Select(self.find("#machine")).select_by_visible_text("Write a language of your own…")
        self.expect(".by", "T-If", "T-Leq", "T-Add", *["T-Int"] * 5)
        self.assertLessEqual({"int", "then", "≤"}, set(self.texts("#rules .tok-keyword")))
        self.assertLessEqual({"t1", "τ"}, set(self.texts("#rules .tok-typeName")))
        self.enter("#term", "0 ≤ 1 + true")
        self.expect_words("#problems", "true")
        self.find("#rules .cm-content").click()
        self.chord(Keys.END)
        self.press("\n; \\vdash \\to \\top \\tau1 \\mu.x")
        self.expect("#rules .cm-line:last-child", "; ⊢ → ⊤ τ1 λmu.x")

    def test_an_edited_typing_rule_changes_the_tree(self) -> None:
        self.open(link(machine="stlc", mode="edit", term="1 ≤ 2"))
        self.expect("#ending code", "bool")
        self.enter("#rules", STLC.replace("t1 ≤ t2 : bool", "t1 ≤ t2 : int"))
        self.expect(".sheet > * > .judgment", "∅ ⊢ 1 ≤ 2 : int")
        self.point_at(".sheet > * > .judgment")
        self.expect_words("#rules .lit", "T-Leq")

    def test_check_refutes_a_theorem_and_one_click_shows_the_type_that_is_lost(self) -> None:
        self.open(link(mode="edit", term="1", rules_stlc=STLC.replace("t1 ≤ t2 : bool", "t1 ≤ t2 : int")))
        self.find("#check").click()
        self.expect_words("#findings b", "counterexample to preservation")
        self.browser.find_element(By.XPATH, "//*[b='counterexample to preservation']//button").click()
        self.expect("#derivations h3", "Premise", "Premise", "Conclusion")
        typed, stepped, lost = self.texts(".sheet > * > .judgment")
        before, after = stepped.split(" ⟶ ")
        self.assertEqual([typed, lost], [f"∅ ⊢ {before} : int", f"∅ ⊢ {after} : int"])
        self.expect(".failed > .judgment", lost)
        self.find("#revert").click()
        self.expect("#ending b", "holds")

    def test_a_search_with_no_end_gives_a_message(self) -> None:
        self.open(link(machine="miniml", term="let rec f x = f x in f 0"))
        self.assertRegex(self.texts("#ending b")[0], "out of fuel|limit")
        self.enter("#term", "let rec f n = if n < 1 then 0 else 1 + f (n - 1) in f 3000")
        self.expect("#ending code", "3000")

    # Practise.

    def test_a_student_builds_a_derivation_from_its_root_and_unknowns_fill_in(self) -> None:
        root = ".sheet > * > .judgment"
        self.open(link(machine="stlc", mode="practise", term="λx:int. x ≤ 1"))
        self.expect(root, "∅ ⊢ λx:int. x ≤ 1 : ?1")
        self.assertNotIn("bool", " ".join(self.texts("#derivations, #ending")))
        self.choose("#rule-choices button", "T-App")
        self.expect("#feedback b", "not that one")
        self.choose("#rule-choices button", "T-Abs")
        self.expect(root, "∅ ⊢ λx:int. x ≤ 1 : int → τ1")
        self.choose("#rule-choices button", "T-Leq")
        self.expect(root, "∅ ⊢ λx:int. x ≤ 1 : int → bool")
        self.find("#undo").click()
        self.expect(".by", "T-Abs")
        self.find("#hint").click()
        self.expect_words("#goal", "⊢ x : int")
        self.choose("#rule-choices button", "T-Var")
        self.expect_words("#goal", "⊢ 1 : int")
        self.choose("#rule-choices button", "T-Int")
        self.expect("#feedback b", "derived")
        self.expect("#score", "4 right of 5")
        self.find("#another").click()
        self.expect(".by")
        self.assertNotIn("x ≤ 1", self.texts("#goal")[0])

    def test_a_student_picks_rules_and_writes_states(self) -> None:
        self.open(link(machine="scc", mode="practise", term="((λx.x) 3)"))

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
                self.choose("#choices button", answer)
            else:
                self.enter("#answer", answer)
                self.press(Keys.ENTER)
            self.expect("#feedback b", heading)
            self.expect("#given", state)
        self.choose("#choices button", "none")
        self.expect("#score", "4 right of 8")

    def test_practice_hides_the_answer_and_sets_new_exercises(self) -> None:
        self.open(link(machine="cek", mode="practise", term="(* 6 7)"))
        self.press(Keys.END, Keys.RIGHT, "n", Keys.SPACE)
        self.find("#reveal").click()
        self.expect("#position", "step 1")
        self.assertNotIn("42", self.find("body").text)
        self.find("#another").click()
        self.expect("#position", "step 0")
        [term] = self.texts("#term .cm-content")
        self.assertNotEqual(term, "(* 6 7)")
        first, _ = iswim("trace", "-m", "cek", "-e", term).split("\n", 1)
        self.expect("#given", first.strip())

    # Share and export.

    def test_links_that_the_released_playground_made_still_work(self) -> None:
        for case in map(json.loads, Path(__file__).with_name("released-links.jsonl").read_text().splitlines()):
            with self.subTest(case["what"]):
                self.open(case["fragment"])
                for selector, texts in case["shows"].items():
                    self.expect(selector, *texts)
                self.expect("#slips, #problems")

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
        self.expect_words("#position", "step 1 ")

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

    def follow_all(self, fragments: list[str]) -> Iterator[list[Any]]:
        """For each link: the heading of its ending, the code in that, and the rules that it exports."""
        self.open("term=1")
        self.browser.set_script_timeout(PATIENCE)
        self.find("#export").click()
        Select(self.find("#format")).select_by_value("rules")
        followed = 0.0
        for fragment in fragments:
            time.sleep(max(followed + SECONDS_BETWEEN_LINKS - time.monotonic(), 0))
            followed = time.monotonic()
            heading, code, rules = self.browser.execute_async_script(FOLLOW_LINK, fragment)
            yield [OUTCOMES.get(heading, heading), code, rules.strip()]

    def test_the_conformance_cases_give_their_results(self) -> None:
        runs = [(case, *run) for case in cases("conformance.jsonl") for run in case["rules"].items()]
        runs += [(case, case["machine"], case["rules"]) for case in cases("rules.jsonl")]
        self.assertEqual(len(runs), 1050)
        links = [link(machine=machine, fuel=case["fuel"], term=case["term"]) for case, machine, _ in runs]
        for (case, machine, rules), (outcome, code, fired) in zip(runs, self.follow_all(links)):
            answer = code[0] if outcome == "value" else None
            self.assertEqual([outcome, answer, fired], [case["outcome"], case["answer"], rules], (machine, case["term"]))

    def test_the_cases_of_judgments_give_their_results(self) -> None:
        def unspaced(texts: list[str]) -> list[str]:
            return [text.replace(" ", "") for text in texts]

        views, all_cases = {"derive": "derivation", "eval": "steps"}, cases("judgments.jsonl")
        self.assertEqual(len(all_cases), 240)
        links = [link(machine=Path(case["file"]).stem, view=views[case["command"]], term=case["input"]) for case in all_cases]
        for case, (outcome, code, rules) in zip(all_cases, self.follow_all(links)):
            results = case.get("unknowns") or ([case["answer"]] if "answer" in case else code)
            self.assertEqual([outcome, unspaced(code), rules], [case["outcome"], unspaced(results), case.get("rules", rules)], case)


if __name__ == "__main__":
    unittest.main()
