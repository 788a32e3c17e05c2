/** The page that `--format html` writes, which holds every state of its run. */

import { byId, fill, lines } from "../viewer/dom";
import { keysButton, VIEWER_KEYS } from "../viewer/keys";
import type { Cell, Film, Goal, ListLine, Machine, Runs, Step } from "../viewer/model";
import { rulesOf } from "../viewer/model";
import { themeButton } from "../viewer/theme";
import { Viewer } from "../viewer/viewer";

const data = byId("run").textContent.trim().split("\n");
const { source, machines }: { source: string; machines: Machine[] } = JSON.parse(data[0] ?? "");
const summary: Runs[] = JSON.parse(data.at(-1) ?? "");

/** For each position, a cell for each machine. */
const rows: Cell[][] = [];
for (const line of data.slice(1, -1)) {
  const row: Step[][] = JSON.parse(line);
  rows.push(row.map((steps, column) => cell(steps, rows.at(-1)?.[column])));
}

machines.forEach((_, column) => {
  const last = rows.findLastIndex((row) => !row[column]?.isWaiting);
  for (const row of rows.slice(last + 1)) Object.assign(row[column] ?? {}, { isOver: true });
});

/** A comparison does not number its steps, and a trace may leave some out. */
function cell(steps: Step[], previous: Cell | undefined): Cell {
  const latest = previous?.steps.at(-1);
  if (previous && !steps.length) return { ...previous, isWaiting: true };
  const next = latest ? latest.number + 1 : 0;
  steps.forEach((step, index) => {
    step.number ??= next + index;
  });
  return { steps, isWaiting: false };
}

/** The rules that a machine fires to reach a cell. */
const fired = (cell: Cell | undefined): number[] =>
  cell && !cell.isWaiting ? cell.steps.flatMap((step) => rulesOf(step)) : [];

function line(cells: Cell[]): ListLine {
  const { number, outline = [], depth = 0 } = cells[0]?.steps.at(-1) ?? {};
  return { ...(cells.length === 1 && { number }), rules: cells.map(fired), outline, depth };
}

function find(goal: Goal): number | null {
  const positions = [...rows.keys()];
  const later = positions.slice(goal.from + 1);
  if (goal.kind === "rule") {
    return (
      [...later, ...positions].find((at) => fired(rows[at]?.[goal.column]).includes(goal.rule)) ??
      null
    );
  }
  const reduces = (at: number) =>
    machines.some(({ rules }, column) =>
      fired(rows[at]?.[column]).some((it) => rules[it]?.reduction),
    );
  return goal.forward
    ? (later.find(reduces) ?? rows.length - 1)
    : (positions.slice(0, goal.from).findLast(reduces) ?? 0);
}

const film: Film = {
  machines,
  async frame(wanted) {
    const position = Math.min(wanted, rows.length - 1);
    const cells = rows[position];
    return cells ? { position, cells } : null;
  },
  lines: async (from, to) => rows.slice(from, to).map(line),
  find: async (goal) => find(goal),
};

document.title = `${machines.map((it) => it.machine).join(", ")}: ${source.slice(0, 60)}`;
byId("source").textContent = source;
byId("source").after(keysButton(VIEWER_KEYS), themeButton());
fill(byId("summary"), ...lines(summary));

if (rows.length) {
  const viewer = new Viewer(byId("viewer"), byId("trace"));
  const linked = () => Math.round(Number(location.hash.slice(1))) || 0;
  const depths = machines.map((_, at) => rows.map((row) => row[at]?.steps.at(-1)?.depth ?? 0));
  const deepest = depths.flat().reduce((most, it) => Math.max(most, it), 0);
  viewer.setCourse({ last: rows.length - 1, deepest, depths });
  viewer.open(film, linked());
  window.onhashchange = () => viewer.go(linked());
}
