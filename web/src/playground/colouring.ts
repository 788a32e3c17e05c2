/** Colours for a rule file or a term, by the words of its own grammar. The engine does the reading. */

import { StreamLanguage, type StringStream } from "@codemirror/language";
import type { Vocabulary } from "./protocol";

export type Content = "rules" | "term";

export const ISWIM: Vocabulary = { isOwnLanguage: false, keywords: [], sorts: [] };

const SUGAR = /^(λ|\\|define|lambda|let\*?|letrec|if0?|in|then|else)$/;
const DECLARATION =
  /^(extends|refines|reductions|without|registers|sugar|language|precedence|binder|write|read|judgment|steps|nondeterministic)(?=\s|$)/;
/** In a language of one's own, a Greek letter is a word by itself. */
const OWN_WORD =
  /^(λ|\p{Script=Greek}[\d₀-₉'′]*(_\w+)?|[^\P{L}\p{Script=Greek}]([\w₀-₉'′]|[^\P{L}\p{Script=Greek}])*|\d+)/u;
const BRACKETED_WORD = /^(λ|\\|[^\s()[\]{}⟨⟩,.;λ\\□←]+)/;

export function colouring({ isOwnLanguage, keywords, sorts }: Vocabulary, content: Content) {
  const longestFirst = keywords.toSorted((first, second) => second.length - first.length);
  const signs = longestFirst.filter((word) => !/\p{L}|^[()[\]{},]$/u.test(word));

  function ofRuleFile(stream: StringStream): string | null {
    if (stream.sol() && stream.match(DECLARATION)) return "meta";
    // The bar of an inference rule, with its name.
    if (stream.match(/^[-─]{3,}(?!>).*/)) return "labelName";
    return stream.match(/^(⟼\*?|\|->|::=|\.{3,4})/) ? "meta" : null;
  }

  function ofWord(word: string): string | null {
    const stem = word.replace(/(_\w+)?[\d₀-₉'′]*$/, "");
    if (/^-?\d+$/.test(word)) return "number";
    if (content === "rules" && (sorts.includes(stem) || sorts.includes(word))) return "typeName";
    const isSugar = !isOwnLanguage && SUGAR.test(word) && (content === "term" || word === "λ");
    return isSugar || keywords.includes(word) ? "keyword" : null;
  }

  return StreamLanguage.define({
    startState: () => ({ hasTitle: content !== "rules" }),
    token(stream, state) {
      const mayBeComment = !isOwnLanguage || stream.sol();
      if (mayBeComment && stream.match(/^\s*;.*/)) return "comment";
      if (!state.hasTitle && stream.match(/^.+/)) {
        state.hasTitle = true;
        return "meta";
      }
      const structure = content === "rules" && ofRuleFile(stream);
      if (structure) return structure;
      if (stream.match(/^(□|\[\])/)) return "atom";
      if (stream.match(isOwnLanguage ? OWN_WORD : BRACKETED_WORD)) return ofWord(stream.current());
      if (signs.some((sign) => stream.match(sign))) return "keyword";
      stream.next();
      return null;
    },
  });
}
