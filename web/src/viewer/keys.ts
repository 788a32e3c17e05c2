/** The list of keys, which `?` shows. */

import { button, element, named } from "./dom";

export type KeyUse = [keys: string, use: string];

export const VIEWER_KEYS: KeyUse[] = [
  ["← →", "a step back, or forward"],
  ["p n", "the reduction before, or the next"],
  ["Home End", "the first state, or the last"],
  ["Space", "play or pause"],
  ["t", "light or dark"],
  ["?", "these keys"],
];

/** Whether a key is meant for the page, and not for the browser or for something to type in. */
export function isCommand({ ctrlKey, metaKey, altKey, target }: KeyboardEvent): boolean {
  const typing = "[contenteditable], textarea, select, dialog, input:not(#slider)";
  return !(ctrlKey || metaKey || altKey || (target instanceof Element && target.closest(typing)));
}

export function keysButton(uses: KeyUse[]): HTMLElement {
  const row = ([keys, use]: KeyUse) =>
    element(
      "tr",
      "",
      element("td", "", ...keys.split(" ").map((key) => element("kbd", "", key))),
      element("td", "", use),
    );
  const close = button("Close", () => dialog.close());
  const dialog = element("dialog", "card", element("table", "", ...uses.map(row)), close);
  document.body.append(Object.assign(dialog, { id: "keys", ariaLabel: "Keys" }));
  document.addEventListener("keydown", (event) => {
    if (event.key === "?" && isCommand(event)) dialog.showModal();
  });
  return named(
    button("?", () => dialog.showModal()),
    "show-keys",
    "Keys (?)",
  );
}
