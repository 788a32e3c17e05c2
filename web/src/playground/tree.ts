/** A derivation as a tree that folds: with bars if it fits the width, and otherwise as an outline. */

import { button, element, fill, styled } from "../viewer/dom";
import type { Derivation, DerivationNode } from "./protocol";

/** So many nodes are unfolded at first, the nearest to the root. */
const FIRST_NODES = 80;
/** The way to a failure or an open goal is unfolded too, up to this depth. */
const MOST_DEPTH = 60;
/** The layouts to try, until one fits. */
const LAYOUTS = ["bars", "bars small", "outline"];

export class Tree {
  private readonly sheet = element("div", "sheet");
  private readonly toggle = button("", () => this.switchLayout(), "layout");
  private readonly definitions = element("div", "definitions");
  readonly root = element("div", "derivation", this.toggle, this.sheet, this.definitions);
  private nodes: DerivationNode[] = [];
  private unfolded = new Set<number>();
  private chosenLayout: string | null = null;

  /** `onPoint` is told of the node that is pointed at, and of null when none is. */
  constructor(private readonly onPoint: (node: DerivationNode | null) => void) {
    new ResizeObserver(() => requestAnimationFrame(() => this.fit())).observe(this.root);
  }

  show({ nodes, definitions }: Derivation): void {
    this.nodes = nodes;
    this.unfolded = firstUnfolded(nodes);
    fill(this.definitions, ...definitions.map((text) => element("code", "", styled(text))));
    fill(this.sheet, nodes.length > 0 && this.inference(0));
    this.fit();
  }

  private inference(index: number): HTMLElement {
    const node = this.nodes[index];
    if (!node) return element("div", "faint", "…");
    const isFolded = node.premises.length > 0 && !this.unfolded.has(index);
    const premises = isFolded ? ["⋮"] : node.premises.map((premise) => this.inference(premise));
    const name = node.rule !== null && button(node.rule, () => this.fold(index, made), "bare by");
    if (name && node.premises.length)
      Object.assign(name, { ariaExpanded: `${!isFolded}`, title: "Fold or unfold" });

    const judgment = element("code", "judgment", styled(node.judgment));
    for (const part of name ? [judgment, name] : [judgment]) {
      for (const event of ["pointerenter", "focusin"])
        part.addEventListener(event, () => this.onPoint(node));
      for (const event of ["pointerleave", "focusout"])
        part.addEventListener(event, () => this.onPoint(null));
    }
    const kind = `inference ${node.state}${name ? "" : " leaf"}`;
    const made = element("div", kind, judgment, name, element("div", "premises", ...premises));
    return made;
  }

  private fold(index: number, shown: HTMLElement): void {
    if (!this.unfolded.delete(index)) this.unfolded.add(index);
    const again = this.inference(index);
    shown.replaceWith(again);
    this.fit();
    again.querySelector<HTMLElement>(":scope > .by")?.focus();
  }

  private switchLayout(): void {
    this.chosenLayout = this.sheet.classList.contains("bars") ? "outline" : "bars";
    this.fit();
  }

  private fit(): void {
    const { sheet } = this;
    for (const layout of this.chosenLayout ? [this.chosenLayout] : LAYOUTS) {
      sheet.className = `sheet ${layout}`;
      if (sheet.scrollWidth <= sheet.clientWidth) break;
    }
    this.toggle.textContent = sheet.classList.contains("bars") ? "As an outline" : "As a tree";
  }
}

function firstUnfolded(nodes: DerivationNode[]): Set<number> {
  const unfolded = new Set<number>();
  const queue = [{ index: 0, depth: 0 }];
  for (const { index, depth } of queue) {
    const node = nodes[index];
    const isWanted = queue.length < FIRST_NODES || node?.state === "unfinished";
    if (!node || !isWanted || depth === MOST_DEPTH) continue;
    unfolded.add(index);
    queue.push(...node.premises.map((premise) => ({ index: premise, depth: depth + 1 })));
  }
  return unfolded;
}
