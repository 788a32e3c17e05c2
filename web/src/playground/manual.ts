/** The manual, which the page carries as a template until it is first opened. */

import { button, byId, fill } from "../viewer/dom";

export function offerManual(): void {
  const dialog = byId<HTMLDialogElement>("manual");
  const [pages, chapters] = [byId("pages"), byId("chapters")];

  function turnTo(place: Element): void {
    [...pages.children].forEach((page, index) => {
      const isOpen = page.contains(place);
      page.toggleAttribute("hidden", !isOpen);
      chapters.children[index]?.setAttribute("aria-pressed", `${isOpen}`);
    });
    place.scrollIntoView();
  }

  byId("show-manual").onclick = () => {
    dialog.showModal();
    if (pages.firstElementChild) return;
    fill(pages, byId<HTMLTemplateElement>("manual-pages").content);
    const tab = (page: Element) =>
      button(page.querySelector("h1")?.textContent, () => turnTo(page));
    fill(chapters, ...[...pages.children].map(tab))
      .querySelector("button")
      ?.click();
  };
  byId("close-manual").onclick = () => dialog.close();
  // The address holds the work, so a link in the manual must not change it.
  pages.onclick = (event) => {
    const link = event.target instanceof Element && event.target.closest("a");
    if (!link) return;
    event.preventDefault();
    turnTo(document.getElementById(decodeURIComponent(link.hash.slice(1))) ?? link);
  };
}
