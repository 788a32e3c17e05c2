/** An editor for a term, a rule file or a state. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import {
  Compartment,
  EditorState,
  type Extension,
  StateEffect,
  StateField,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  keymap,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
  WidgetType,
} from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { button, byId, element } from "../viewer/dom";
import { type Content, colouring, ISWIM } from "./colouring";
import type { Problem, Vocabulary } from "./protocol";
import { signsByName } from "./signs";

class Lambda extends WidgetType {
  toDOM(): HTMLElement {
    return element("span", "tok-keyword", "λ");
  }
}

const backslashes = new MatchDecorator({
  // Letters up to the end of a word may be the name of a sign that is being typed.
  regexp: /\\(?![A-Za-z]{2,}$)/g,
  decoration: Decoration.replace({ widget: new Lambda() }),
});

/** Shows `\` as λ, and leaves the text as it was typed. */
const lambdas = ViewPlugin.define(
  (view) => ({
    shown: backslashes.createDeco(view),
    update(update: ViewUpdate) {
      this.shown = backslashes.updateDeco(update, this.shown);
    },
  }),
  { decorations: (it) => it.shown },
);

/** Gives a class to some lines, until others are given it. */
function lineMarks(name: string) {
  const set = StateEffect.define<number[]>();
  const mark = Decoration.line({ class: name });
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(marks, { effects, changes, newDoc }) {
      const lines: number[] | undefined = effects.find((it) => it.is(set))?.value;
      const ranges = lines?.filter((it) => it <= newDoc.lines).map((it) => newDoc.line(it).from);
      if (!ranges) return marks.map(changes);
      return Decoration.set(
        [...new Set(ranges)].map((it) => mark.range(it)),
        true,
      );
    },
    provide: (it) => EditorView.decorations.from(it),
  });
  return { set, field };
}

const MARKS = { lit: lineMarks("lit"), changed: lineMarks("changed"), blamed: lineMarks("blamed") };

/** Marks one stretch of the text, until another is marked or the text changes. */
const pointing = (() => {
  const set = StateEffect.define<{ from: number; to: number } | null>();
  const mark = Decoration.mark({ class: "pointed" });
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update(marks, { effects, docChanged }) {
      const range = effects.find((effect) => effect.is(set))?.value;
      if (range === undefined && !docChanged) return marks;
      return Decoration.set(range && range.from < range.to ? mark.range(range.from, range.to) : []);
    },
    provide: (marks) => EditorView.decorations.from(marks),
  });
  return { set, field };
})();

export interface Settings {
  label: string;
  content: Content;
  signs: Record<string, string>;
  /** Told of what the user changes, and not of `text` being set. */
  onChange?(text: string): void;
  keys?: Record<string, () => void>;
  extensions: Extension;
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;
  /** What depends on the grammar. */
  private readonly grammar = new Compartment();
  private vocabulary = ISWIM;

  constructor(
    parent: HTMLElement,
    private readonly settings: Settings,
  ) {
    const { label, onChange, keys, extensions } = settings;
    const actions = Object.entries({
      Escape: () => byId("results").focus({ preventScroll: true }),
      ...keys,
    });
    const bindings = actions.map(([key, action]) => ({
      key,
      run() {
        action();
        return true;
      },
    }));
    this.extensions = [
      extensions,
      history(),
      keymap.of([...bindings, ...defaultKeymap, ...historyKeymap]),
      syntaxHighlighting(classHighlighter),
      bracketMatching({ brackets: "()[]{}⟨⟩" }),
      lambdas,
      pointing.field,
      Object.values(MARKS).map((it) => it.field),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((it) => {
        const isTyped = it.docChanged && !it.transactions.some((each) => each.isUserEvent("set"));
        if (isTyped) onChange?.(this.text);
      }),
    ];
    this.view = new EditorView({ parent });
    this.open("");
  }

  /** Colours the text by a grammar. */
  setVocabulary(vocabulary: Vocabulary): void {
    if (JSON.stringify(vocabulary) === JSON.stringify(this.vocabulary)) return;
    this.vocabulary = vocabulary;
    this.view.dispatch({ effects: this.grammar.reconfigure(this.ofGrammar()) });
  }

  /** In a term of ISWIM, `\succ zero.` is a λ. */
  private ofGrammar(): Extension {
    const { content, signs } = this.settings;
    const hasSigns = content === "rules" || this.vocabulary.isOwnLanguage;
    return [colouring(this.vocabulary, content), hasSigns ? signsByName(signs) : []];
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** The user can undo this. */
  set text(insert: string) {
    if (insert === this.text) return;
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, selection: { anchor: 0 }, userEvent: "set" });
  }

  /** Starts on another text, with nothing to undo. */
  open(doc: string): void {
    const extensions = [this.extensions, this.grammar.of(this.ofGrammar())];
    this.view.setState(EditorState.create({ doc, extensions }));
  }

  focus(): void {
    this.view.focus();
  }

  /** Underlines those of `problems` that are in `file`, which is this text. */
  underline(file: string, problems: Problem[]): void {
    const { state } = this.view;
    const marks = problems.flatMap(({ heading, message, place }): Diagnostic[] => {
      if (place?.file !== file || place.line > state.doc.lines) return [];
      const line = state.doc.line(place.line);
      const offset = (column: number) => [...line.text].slice(0, column - 1).join("").length;
      const [from, to] = [offset(place.column), offset(place.column + place.length)];
      const severity = /^(error|stuck|no derivation)$/.test(heading) ? "error" : "warning";
      return [{ from: line.from + from, to: line.from + to, severity, message }];
    });
    this.view.dispatch(setDiagnostics(state, marks));
  }

  /** Lights a part of the text, which is given in characters from its start. */
  point(part: [from: number, to: number] | null): void {
    const characters = [...this.text];
    const offset = (count: number) => characters.slice(0, count).join("").length;
    const range = part && { from: offset(part[0]), to: offset(part[1]) };
    this.view.dispatch({ effects: pointing.set.of(range) });
  }

  /** Brings a line into view, and leaves the page around the editor where it is. */
  reveal(line: number): void {
    const { state, scrollDOM } = this.view;
    if (line > state.doc.lines) return;
    const { top } = this.view.lineBlockAt(state.doc.line(line).from);
    const offset = top - scrollDOM.scrollTop;
    const isInView =
      offset >= 0 && offset < scrollDOM.clientHeight - 4 * this.view.defaultLineHeight;
    if (!isInView) scrollDOM.scrollTop = top - scrollDOM.clientHeight / 3;
  }

  mark(kind: keyof typeof MARKS, lines: number[]): void {
    this.view.dispatch({ effects: MARKS[kind].set.of(lines) });
  }

  /** Buttons that type what a keyboard lacks. Tab passes by those that can be spelled in ASCII. */
  palette(symbols: [symbol: string, ascii?: string][]): HTMLElement[] {
    return symbols.map(([symbol, ascii]) => {
      const type = () => {
        this.view.dispatch(this.view.state.replaceSelection(symbol));
        this.focus();
      };
      return Object.assign(button(symbol, type), ascii && { title: `or ${ascii}`, tabIndex: -1 });
    });
  }
}

export const STATE_SYMBOLS: [string, string][] = [
  ["λ", "\\"],
  ["⟨", "<"],
  ["⟩", ">"],
  ["□", "[]"],
  ["←", "<-"],
  ["∅", "{}"],
];
