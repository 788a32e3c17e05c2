/** Every state that the first machine can reach, as a graph. */

import { Graph as Diagram, layout } from "@dagrejs/dagre";
import { byId, count, element, fill, lines, svg } from "../viewer/dom";
import type { Desk } from "./desk";
import { Engine } from "./engine";
import { problem } from "./notices";
import type { GraphNode, Setup } from "./protocol";

/** Laying out takes the page's own thread, so a denser graph shows only its nearest states. */
const MOST_EDGES = 250;

interface Point {
  x: number;
  y: number;
}

export class Graph {
  private readonly engine: Engine;
  private readonly root = byId("graph");
  private drawn = "";

  constructor(desk: Desk) {
    this.engine = new Engine(desk.module);
  }

  async draw(setup: Setup): Promise<void> {
    const wanted = JSON.stringify(setup);
    if (wanted === this.drawn) return;
    this.drawn = wanted;
    this.engine.abandon();
    const reply = await this.engine.ask("graph", { setup });
    if (wanted !== this.drawn) return;
    if ("problems" in reply) {
      // What cannot be read is reported above already.
      const unsaid = reply.problems.filter((found) => !found.place);
      if (unsaid.length) fill(this.root, ...unsaid.map((found) => problem(found)));
      return;
    }
    // Nothing can be measured while another view is on show.
    if (!this.root.checkVisibility()) this.drawn = "";
    const nodes = nearest(reply.nodes);
    const sheet = element("div");
    const canvas = element("div", "canvas", sheet);
    fill(this.root, element("p", "aside", caption(nodes)), canvas);
    const start = arrange(sheet, nodes);
    canvas.scrollLeft = start.x - canvas.clientWidth / 2;
  }
}

function nearest(nodes: GraphNode[]): GraphNode[] {
  let edges = 0;
  const kept = nodes.filter((node, index) => {
    edges += node.edges.length;
    return index === 0 || edges <= MOST_EDGES;
  });
  return kept.map((node) => {
    const within = node.edges.filter(([, to]) => to < kept.length).slice(0, MOST_EDGES);
    const isWhole = within.length === node.edges.length;
    const hasStandardEdge = node.hasStandardEdge && within[0] === node.edges[0];
    return { ...node, edges: within, hasStandardEdge, isComplete: node.isComplete && isWhole };
  });
}

function caption(nodes: GraphNode[]): string {
  const endings = count(
    nodes.filter((node) => node.isComplete && !node.edges.length).length,
    "ending",
  );
  const cut = nodes.some((node) => !node.isComplete) ? " More follow from the dashed ones." : "";
  return `${count(nodes.length, "state")}, with ${endings}. The run takes the red path.${cut}`;
}

function kind({ isFinal, isComplete, edges }: GraphNode): string {
  if (isFinal) return "final";
  if (!isComplete) return "cut";
  return edges.length ? "" : "stuck";
}

/** The states from which the run goes on by their first edge. */
function standardPath(nodes: GraphNode[]): Set<number> {
  const path = new Set<number>();
  let at = 0;
  while (!path.has(at) && nodes[at]?.hasStandardEdge) {
    path.add(at);
    at = nodes[at]?.edges[0]?.[1] ?? 0;
  }
  return path;
}

/** Draws the graph on `sheet`, and gives the place of its first state. */
function arrange(sheet: HTMLElement, nodes: GraphNode[]): Point {
  const path = standardPath(nodes);
  const boxes = nodes.map((node) => element("div", `vertex ${kind(node)}`, ...lines(node.label)));
  const arrows = nodes.flatMap(({ edges }, from) =>
    edges.map(([rule, to], index) => ({
      ends: { v: `${from}`, w: `${to}`, name: `${index}` },
      label: element("div", "edge-label", rule),
      isStandard: index === 0 && path.has(from),
    })),
  );
  fill(sheet, ...boxes, ...arrows.map((arrow) => arrow.label));

  const size = (box: HTMLElement) => ({ width: box.offsetWidth, height: box.offsetHeight });
  const diagram = new Diagram({ multigraph: true });
  diagram.setGraph({ nodesep: 20, ranksep: 30, marginx: 8, marginy: 8 });
  boxes.forEach((box, index) => void diagram.setNode(`${index}`, size(box)));
  for (const { ends, label } of arrows) diagram.setEdge(ends, { ...size(label), labelpos: "c" });
  layout(diagram);

  const { width = 0, height = 0 } = diagram.graph();
  Object.assign(sheet.style, { width: `${width}px`, height: `${height}px` });
  boxes.forEach((box, index) => void centre(box, diagram.node(`${index}`)));
  const curves = arrows.map(({ ends, label, isStandard }) => {
    const edge = diagram.edge(ends);
    centre(label, edge);
    const d = `M${edge.points.map(({ x, y }: Point) => `${x},${y}`).join("L")}`;
    return svg("path", { d, class: isStandard ? "standard" : "", "marker-end": "url(#head)" });
  });
  const head = svg("marker", {
    id: "head",
    refX: 8,
    refY: 4,
    orient: "auto",
    markerUnits: "userSpaceOnUse",
    overflow: "visible",
  });
  head.append(svg("path", { d: "M0,0L8,4L0,8z" }));
  sheet.prepend(fill(svg("svg", { width, height }), head, ...curves));
  return diagram.node("0");
}

function centre({ style }: HTMLElement, { x, y }: Point): void {
  Object.assign(style, { left: `${x}px`, top: `${y}px`, translate: "-50% -50%" });
}
