/** Runs the term on the machines: a frame when the viewer wants one, and meanwhile on to the end. */

import { button, byId, count, fill, lines } from "../viewer/dom";
import type { Film, Goal, Machine } from "../viewer/model";
import type { Viewer } from "../viewer/viewer";
import type { Engine } from "./engine";
import { conclusion, notice, problem } from "./notices";
import type { Asks, Problem, Setup, StepGoal } from "./protocol";

/** A slice of the survey should take about this long, since a frame may be waiting behind it. */
const SLICE_MILLISECONDS = 40;
const FIRST_SLICE_ROWS = 64;
/** Work that is over sooner than this is not announced. */
const QUIET_MILLISECONDS = 250;

export class Runner {
  setup: Setup | null = null;
  machines: Machine[] = [];
  /** Does the job in hand again. */
  private again: () => void = () => {};
  private last = 0;
  private isStopped = false;
  private announcement: number | undefined;
  private idling: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly viewer: Viewer,
    private readonly underline: (problems: Problem[]) => void,
  ) {
    byId("stop").onclick = () => this.stop();
    engine.onBusy = (isBusy) => this.announce(isBusy);
  }

  /** Opens at a position, or where a machine takes a step. If it cannot, what was shown stays. */
  async run(setup: Setup, start: number | StepGoal): Promise<void> {
    this.begin(() => this.run({ ...setup }, this.viewer.position));
    this.setup = setup;
    await this.load(setup, start);
    if (setup === this.setup) byId("results").ariaBusy = "false";
  }

  /** Asks one question in place of a run. `show` is given the reply, and gives what to underline. */
  async ask<Ask extends "derive" | "attempt">(
    ask: Ask,
    fields: Asks[Ask][0],
    show: (reply: Asks[Ask][1]) => Problem[],
  ): Promise<void> {
    const again = () => this.ask(ask, fields, show);
    this.begin(again);
    const reply = await this.engine.ask(ask, fields);
    if (again !== this.again) return;
    byId("results").ariaBusy = "false";
    if (!("problems" in reply)) {
      this.report([], false);
      this.underline(show(reply));
    } else if (reply.problems.length) {
      this.report(reply.problems, true);
    }
  }

  private begin(again: () => void): void {
    this.engine.abandon();
    Object.assign(this, { setup: null, again, last: 0, isStopped: false });
    byId("results").ariaBusy = "true";
  }

  private report(problems: Problem[], isRefused: boolean): void {
    document.body.classList.toggle("stale", isRefused);
    fill(byId("problems"), ...problems.map((found) => problem(found)));
    fill(byId("ending"));
    byId("totals").hidden = true;
    this.underline(problems);
  }

  private async load(setup: Setup, start: number | StepGoal): Promise<void> {
    const loaded = await this.engine.ask("load", { setup });
    if (setup !== this.setup || this.isStopped) return;
    if ("problems" in loaded) return this.report(loaded.problems, true);
    this.report(loaded.warnings, false);

    this.machines = loaded.machines;
    const find = async (goal: Goal | StepGoal, last = this.last) => {
      const found = setup === this.setup && (await this.engine.ask("find", { setup, goal, last }));
      return found && "position" in found ? found.position : null;
    };
    const list = async (from: number, to: number) => {
      const found = setup === this.setup && (await this.engine.ask("list", { setup, from, to }));
      return found && "lines" in found ? found.lines : null;
    };
    const frame = (position: number) => this.frame(setup, position);
    const film: Film = { machines: loaded.machines, frame, lines: list, find };
    // Another machine takes only a few steps to each of this one's.
    const position = typeof start === "number" ? start : await find(start, 20 * start.step);
    if (setup !== this.setup) return;
    this.viewer.open(film, position ?? 0);
    await this.survey(setup, loaded.warnings);
  }

  private async frame(setup: Setup, position: number) {
    if (setup !== this.setup) return null;
    const frame = await this.engine.ask("frame", { setup, position });
    if (!("problems" in frame)) return frame;
    this.complain(frame.problems);
    return null;
  }

  private async survey(setup: Setup, warnings: Problem[]): Promise<void> {
    let rows = FIRST_SLICE_ROWS;
    while (setup === this.setup && !this.isStopped) {
      const started = performance.now();
      const survey = await this.engine.ask("survey", { setup, rows });
      if (setup !== this.setup) return;
      if ("problems" in survey) return this.complain(survey.problems);
      const pace = SLICE_MILLISECONDS / (performance.now() - started + 1);
      rows = Math.ceil(Math.min(rows * Math.min(pace, 4), 1 << 20));

      // A fresh worker has to catch up.
      if (survey.last >= this.last || survey.endings) {
        this.last = survey.last;
        this.viewer.setCourse(survey);
      }
      byId("progress").textContent = `${count(this.last, "step")} so far`;
      fill(byId("ending"), ...conclusion(survey, this.machines));
      if (survey.isDone) {
        this.underline([...warnings, ...(survey.endings ?? []).flatMap((it) => it.problems)]);
        fill(byId("summary"), ...lines(survey.verdict?.summary ?? []));
        byId("totals").hidden = !survey.verdict;
        return;
      }
    }
  }

  private complain(problems: Problem[]): void {
    if (problems.length) fill(byId("ending"), ...problems.map((it) => problem(it)));
  }

  private stop(): void {
    this.isStopped = true;
    this.engine.stop();
    const again = button("Run again", this.again);
    const progress = this.setup ? `after ${count(this.last, "step")}` : "before it could tell";
    fill(byId("ending"), notice("unsure", "stopped", progress, again));
    again.focus();
  }

  /** One request often follows another at once, so the engine is idle only if it stays so. */
  private announce(isBusy: boolean): void {
    const running = byId("running");
    clearTimeout(this.idling);
    if (isBusy) {
      this.announcement ??= window.setTimeout(() => {
        running.hidden = false;
      }, QUIET_MILLISECONDS);
      return;
    }
    this.idling = window.setTimeout(() => {
      clearTimeout(this.announcement);
      this.announcement = undefined;
      running.hidden = true;
      byId("progress").textContent = "";
    });
  }
}
