"""Remakes the pictures of the pages in docs. $ISWIM is the binary."""

import tempfile
from pathlib import Path

from browser import EXAMPLE, emulate, iswim, launch
from playground import PAGE, ROOT, STLC, link
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

with launch() as browser, tempfile.TemporaryDirectory() as folder:
    browser.implicitly_wait(60)

    def appears(selector: str) -> WebElement:
        return browser.find_element(By.CSS_SELECTOR, selector)

    page = Path(folder) / "compare.html"
    iswim("compare", "-m", "cc,scc,ck", "--format", "html", "-o", str(page), "-e", EXAMPLE)
    emulate(browser, 1400, 775)
    browser.get(f"{page.as_uri()}#5")
    appears(".state")
    browser.save_screenshot(ROOT / "docs/compare.png")

    emulate(browser, 1400, 900)
    unsound = STLC.replace("t1 ≤ t2 : bool", "t1 ≤ t2 : int")
    browser.get(f"{PAGE.as_uri()}#" + link(mode="edit", term="1", rules_stlc=unsound))
    appears(".judgment")
    appears("#check").click()
    appears("#findings button").click()
    appears(".failed")
    webdriver.ActionChains(browser).move_to_element(appears(".judgment")).perform()
    appears("#rules .lit")
    browser.execute_script("document.activeElement.blur(); scrollTo(0, 0)")
    browser.save_screenshot(ROOT / "docs/playground.png")
