/** Typing a sign by its name in LaTeX: `\vdash` becomes ⊢. */

import { isolateHistory } from "@codemirror/commands";
import type { Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";

/**
 * A name is replaced as soon as it is whole, or else, if another starts with it as `\top` does with
 * `\to`, by what follows it. `\pi.` and `\mu:` are left alone, since there the backslash is a λ.
 */
export function signsByName(signs: Record<string, string>): Extension {
  const table = new Map(Object.entries(signs));
  const isUnambiguous = (name: string) =>
    name.length > 3 && ![...table.keys()].some((other) => other !== name && other.startsWith(name));

  return EditorView.inputHandler.of((view, from, to, typed, insertion) => {
    const line = view.state.doc.lineAt(from);
    const before = line.text.slice(Math.max(from - line.from - 30, 0), from - line.from);
    const [, name = "", after = ""] = /\\([A-Za-z]+)([^A-Za-z.:]?)$/.exec(before + typed) ?? [];
    const sign = table.get(name);
    if (!sign || from !== to || !(after || isUnambiguous(name))) return false;
    // What was typed goes in first, so that Undo brings it back.
    view.dispatch(insertion());
    const end = from + typed.length - after.length;
    const changes = { from: end - name.length - 1, to: end, insert: sign };
    view.dispatch({ changes, annotations: isolateHistory.of("before") });
    return true;
  });
}
