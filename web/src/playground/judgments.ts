/** What can be derived of the term, beside the inference rules that it is derived by. */

import { byId, type Child, element, fill } from "../viewer/dom";
import type { Desk } from "./desk";
import { problem } from "./notices";
import type { DerivationNode, Finding, Language } from "./protocol";
import { Tree } from "./tree";
import { setupOf } from "./work";

type Focus = Pick<DerivationNode, "part" | "ruleIndex">;

const NOTHING: Focus = { part: null, ruleIndex: null };

export class Judgments {
  private readonly menu = byId<HTMLSelectElement>("judgment");
  private readonly rules = byId("inference-rules");
  private language: Language | null = null;
  /** What is lit while nothing is pointed at: where the derivation fails, or its open goal. */
  private focus: Focus = NOTHING;

  constructor(private readonly desk: Desk) {
    this.menu.onchange = () => desk.change({ about: this.menu.value });
  }

  setLanguage(language: Language): void {
    const { judgments, theorems, inferences } = language;
    const { about, mode } = this.desk.work;
    const options = [
      ...judgments.map((form) => new Option(form)),
      ...(mode === "practise" ? [] : theorems).map((name) => new Option(`theorem ${name}`, name)),
    ];
    fill(this.menu, ...options).hidden = options.length < 2;
    this.menu.selectedIndex = Math.max(
      options.findIndex((option) => option.value === about),
      0,
    );
    if (language === this.language) return;
    this.language = language;
    fill(this.rules, ...inferences.map(({ text }) => element("pre", "", text)));
  }

  /** The judgment or the theorem that is chosen. */
  get asked(): string {
    return this.menu.value;
  }

  async derive(): Promise<void> {
    const fields = { setup: setupOf(this.desk.work), about: this.asked };
    await this.desk.runner.ask("derive", fields, ({ verdict, findings }) => {
      fill(byId("ending"), problem(verdict, ""));
      this.show(findings);
      return [verdict];
    });
  }

  show(findings: Finding[]): void {
    const card = ({ title, remark, derivation }: Finding): Child => {
      const tree = new Tree((node) => this.point(node));
      const heading = title && element("h3", "", title);
      const made = element("div", "card", heading, tree.root, remark && problem(remark, ""));
      // It is laid out by its width, so it must be on the page first.
      queueMicrotask(() => tree.show(derivation));
      return made;
    };
    fill(byId("derivations"), ...findings.map(card));
    const foci = findings.flatMap(({ derivation }) => focusOf(derivation.nodes) ?? []);
    this.focus = foci[0] ?? NOTHING;
    this.point(null);
  }

  /** Lights a node's part of the program and its rule. */
  private point(node: DerivationNode | null): void {
    const { part, ruleIndex } = node ?? this.focus;
    this.desk.editor.point(part);
    this.light(ruleIndex, node !== null);
  }

  light(index: number | null, isPointedAt = true): void {
    [...this.rules.children].forEach((rule, at) => {
      if (!(rule instanceof HTMLElement) || !rule.classList.toggle("lit", at === index)) return;
      const offset = rule.offsetTop - this.rules.scrollTop;
      const isInView = offset >= 0 && offset + rule.offsetHeight <= this.rules.clientHeight;
      if (!isInView) this.rules.scrollTop = rule.offsetTop - this.rules.clientHeight / 3;
    });
    this.desk.lightRule(this.language?.inferences[index ?? -1] ?? null, isPointedAt);
  }
}

function focusOf(nodes: DerivationNode[]): Focus | null {
  const index = nodes.findIndex(({ state }) => state === "failed" || state === "open");
  const node = nodes[index];
  if (!node || node.state === "open") return node ?? null;
  const conclusion = nodes.find(({ premises }) => premises.includes(index));
  return { part: node.part ?? conclusion?.part ?? null, ruleIndex: conclusion?.ruleIndex ?? null };
}
