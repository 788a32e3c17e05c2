"use strict";

/** @typedef {(string | [string, string])[]} Runs  Text, some of it with a class. */
/** @typedef {{rule: ?number, number: number, state: Runs, where: Runs[], depth: number}} Step */

const byId = (id) => document.getElementById(id);
const lines = byId("run").textContent.trim().split("\n").map((line) => JSON.parse(line));
const { source, machines } = lines.shift();
/** @type {Runs[]} */
const summary = lines.pop();
/** @type {Step[][][]} For each position of the slider and each machine, its steps. */
const rows = lines;
const last = Math.max(rows.length - 1, 0);
let position = 0;

/** Strings among `children` become text, never markup. */
function element(tag, className, children = []) {
  const made = document.createElement(tag);
  made.className = className;
  for (const child of children) made.append(child);
  return made;
}

/** @param {Runs} runs */
const styled = (runs) =>
  runs.map((run) => (typeof run === "string" ? run : element("span", run[0], [run[1]])));
/** @param {Runs} runs */
const plain = (runs) => runs.map((run) => (typeof run === "string" ? run : run[1])).join("");
const ruleName = (rule) => element("span", rule.reduction ? "reduction" : "rule", [rule.name]);
const colour = (index) => `var(--series-${index % 6})`;

/** One machine: its states, and its rule table. */
class Column {
  constructor(machine, index) {
    this.machine = machine;
    this.index = index;
    /** @type {Map<string, Runs>} The run defines each environment once, where it first appears. */
    this.environments = new Map();
    /** @type {Step[]} For each position, the last step so far. */
    this.latest = [];
    let latest = null;
    for (const row of rows) {
      for (const step of row[index]) {
        step.number ??= latest ? latest.number + 1 : 0;
        for (const runs of step.where) this.environments.set(plain(runs).split(" ")[0], runs);
        latest = step;
      }
      this.latest.push(latest);
    }

    this.counter = element("span", "faint step");
    this.states = element("div", "states");
    this.rules = machine.rules.map((rule) => {
      const sides = [element("span", "", [rule.left]), element("span", "", [`⟼ ${rule.right}`])];
      if (rule.condition) sides.push(element("span", "faint", [rule.condition]));
      return element("tr", "", [element("td", "", [ruleName(rule)]), element("td", "", sides)]);
    });
    this.table = element("div", "rules", [element("table", "", this.rules)]);
    const title = [machine.machine, element("span", "faint title", [machine.title]), this.counter];
    this.section = element("section", "", [element("h2", "", title), this.states, this.table]);
    this.section.id = machine.machine;
  }

  /** The definitions that `step` needs, nearest first. */
  mentioned(step) {
    const names = (runs) => plain(runs).match(/ρ\d+/g) ?? [];
    const found = new Set(names(step.state));
    for (const name of found) {
      if (found.size < 200) names(this.environments.get(name) ?? []).forEach((it) => found.add(it));
    }
    return [...found].flatMap((name) => (this.environments.has(name) ? [this.environments.get(name)] : []));
  }

  show() {
    const [steps, latest] = [rows[position][this.index], this.latest[position]];
    const cells = (steps.length ? steps : [latest]).flatMap((step) => [
      element("div", "", step.rule === null ? [] : [ruleName(this.machine.rules[step.rule])]),
      element("div", "state", styled(step.state)),
    ]);
    this.mentioned(latest).forEach((runs, index) => {
      cells.push(element("div", "faint", index ? [] : ["where"]));
      cells.push(element("div", "environment", styled(runs)));
    });
    this.states.replaceChildren(...cells);
    this.counter.textContent = `step ${latest.number}${steps.length ? "" : ", waiting"}`;
    this.section.classList.toggle("waiting", !steps.length);
    this.rules.forEach((row, index) => {
      if (row.classList.toggle("lit", steps.some((step) => step.rule === index))) {
        this.table.scrollTop = row.offsetTop - this.table.clientHeight / 2;
      }
    });
  }
}

const columns = machines.map((machine, index) => new Column(machine, index));

function svg(tag, attributes) {
  const made = document.createElementNS(byId("plot").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return byId("plot").appendChild(made);
}

const deepest = columns.flatMap((it) => it.latest).reduce((most, it) => Math.max(most, it.depth), 0);

function drawPlot() {
  const height = Math.max(deepest, 1);
  byId("plot").setAttribute("viewBox", `0 0 ${Math.max(last, 1)} ${height}`);
  for (const { latest, index } of columns) {
    // Machines often have the same depth, so each line is a little below the one before.
    const y = (step) => height - step.depth + (index - columns.length / 2) * height * 0.035;
    const points = latest.map((step, x) => `${x},${y(step)}`).join(" ");
    svg("polyline", { points }).style.stroke = colour(index);
  }
  svg("line", { id: "cursor", y1: 0, y2: height });
}

function go(target) {
  if (!rows.length) return;
  position = Math.min(Math.max(Math.round(target) || 0, 0), last);
  columns.forEach((column) => column.show());
  byId("slider").value = position;
  byId("position").textContent = `${position} / ${last}`;
  byId("first").disabled = byId("back").disabled = position === 0;
  byId("last").disabled = byId("forward").disabled = position === last;
  for (const end of ["x1", "x2"]) byId("cursor").setAttribute(end, position);
  const depths = columns.map(({ machine, latest, index }) => {
    const label = element("span", "", [`━ ${machine.machine} ${latest[position].depth}`]);
    label.style.color = colour(index);
    return label;
  });
  byId("legend").replaceChildren(`Depth of the continuation, at most ${deepest}`, ...depths);
}

function goToReduction(direction) {
  const reduces = (steps, index) => steps.some((it) => machines[index].rules[it.rule]?.reduction);
  let target = position + direction;
  while (rows[target] && !rows[target].some(reduces)) target += direction;
  go(target);
}

const actions = {
  first: () => go(0),
  back: () => go(position - 1),
  forward: () => go(position + 1),
  last: () => go(last),
  theme: () => document.documentElement.classList.toggle("dark"),
};
const keys = {
  Home: actions.first,
  ArrowLeft: actions.back,
  ArrowRight: actions.forward,
  End: actions.last,
  n: () => goToReduction(1),
  p: () => goToReduction(-1),
  t: actions.theme,
};
for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
document.onkeydown = (event) => {
  if (keys[event.key] && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    keys[event.key]();
  }
};
byId("slider").max = last;
byId("slider").oninput = (event) => go(event.target.valueAsNumber);
byId("plot").onclick = (event) => {
  const { left, width } = byId("plot").getBoundingClientRect();
  go(((event.clientX - left) / width) * last);
};
window.onhashchange = () => go(Number(location.hash.slice(1)));

/** Makes room for the longest few states, within reason. */
function fitStates() {
  const length = (steps) => steps.reduce((sum, step) => sum + plain(step.state).length, 0);
  let height = 0;
  document.body.style.setProperty("--states-height", "auto");
  for (const { index, states, environments } of columns) {
    const lengths = rows.map((row) => length(row[index]));
    go(lengths.reduce((best, it, at) => (it > lengths[best] ? at : best), 0));
    height = Math.max(height, states.scrollHeight + (environments.size ? 26 : 4));
  }
  document.body.style.setProperty("--states-height", `min(${height}px, 30vh)`);
}

if (matchMedia("(prefers-color-scheme: dark)").matches) actions.theme();
document.title = `${machines.map((it) => it.machine).join(", ")}: ${source.slice(0, 60)}`;
byId("source").textContent = source;
for (const runs of summary) byId("summary").append(element("div", "", [...styled(runs), "\n"]));
byId("machines").append(...columns.map((column) => column.section));
byId("machines").classList.toggle("crowded", columns.length > 3);
drawPlot();
if (rows.length) fitStates();
window.onhashchange();
