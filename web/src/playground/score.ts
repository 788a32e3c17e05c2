/** How many of a student's answers have been right. */

import { byId, element, fill } from "../viewer/dom";

export class Score {
  private right = 0;
  private wrong = 0;
  /** The questions that have had their right answer, and count no more. */
  private readonly answered = new Set<string>();

  reset(): void {
    this.right = this.wrong = 0;
    this.answered.clear();
    fill(byId("score"));
  }

  count(question: string, isRight: boolean): void {
    if (this.answered.has(question)) return;
    if (isRight) this.answered.add(question);
    this[isRight ? "right" : "wrong"] += 1;
    const right = element("b", "rule", `${this.right} right`);
    fill(byId("score"), right, ` of ${this.right + this.wrong}`);
  }
}
