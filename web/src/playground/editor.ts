/** An editor for a term, a rule file or a state. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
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
import type { Problem } from "./protocol";

const KEYWORD = /^(define|lambda|let\*?|letrec|if0?|extends|refines|reductions|without)$/;

/** Only for colour. The engine does the reading. */
const colouring = StreamLanguage.define({
  token(stream) {
    if (stream.match(/^;.*/)) return "comment";
    if (stream.match(/^(λ|\\|⟼|\|->|::=)/)) return "keyword";
    if (stream.match(/^(□|\[\])/)) return "atom";
    if (stream.match(/^[^\s()[\]{}⟨⟩,.;λ\\□←]+/)) {
      const word = stream.current();
      return /^-?\d+$/.test(word) ? "number" : KEYWORD.test(word) ? "keyword" : null;
    }
    stream.next();
    return null;
  },
});

class Lambda extends WidgetType {
  toDOM(): HTMLElement {
    return element("span", "tok-keyword", "λ");
  }
}

const backslashes = new MatchDecorator({
  regexp: /\\/g,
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

export interface Settings {
  label: string;
  /** Told of what the user changes, and not of `text` being set. */
  onChange?(text: string): void;
  keys?: Record<string, () => void>;
  extensions: Extension;
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: HTMLElement, { label, onChange, keys, extensions }: Settings) {
    const actions = Object.entries({ Escape: () => byId("slider").focus(), ...keys });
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
      colouring,
      syntaxHighlighting(classHighlighter),
      bracketMatching({ brackets: "()[]{}⟨⟩" }),
      lambdas,
      Object.values(MARKS).map((it) => it.field),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label }),
      EditorView.updateListener.of((it) => {
        const isTyped = it.docChanged && !it.transactions.some((each) => each.isUserEvent("set"));
        if (isTyped) onChange?.(this.text);
      }),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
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
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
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
      const severity = heading === "error" || heading === "stuck" ? "error" : "warning";
      return [{ from: line.from + from, to: line.from + to, severity, message }];
    });
    this.view.dispatch(setDiagnostics(state, marks));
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
