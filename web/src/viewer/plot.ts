/** The depth of each machine's continuation over the run. A click goes to that place. */

import { colour, element, fill, grouped, svg } from "./dom";
import type { Course } from "./model";

export class Plot {
  private readonly legend = Object.assign(element("figcaption"), { id: "legend" });
  private readonly cursor = svg("line", { id: "cursor" });
  private readonly image = svg("svg", {
    id: "plot",
    preserveAspectRatio: "none",
    role: "img",
    "aria-label": "Depth of the continuation",
  });
  readonly root = element("figure", "", this.image, this.legend);
  private course: Course = { last: 0, deepest: 0, depths: [] };

  constructor(go: (position: number) => void) {
    this.image.onclick = (event) => {
      const { left, width } = this.image.getBoundingClientRect();
      go(Math.round(((event.clientX - left) / width) * this.course.last));
    };
  }

  draw(course: Course): void {
    this.course = course;
    const height = Math.max(course.deepest, 1);
    this.image.setAttribute("viewBox", `0 0 1 ${height}`);
    this.cursor.setAttribute("y2", `${height}`);
    const curves = course.depths.map((depths, column) => {
      // Machines often have the same depth, so each line is a little below the one before.
      const shift = (column - course.depths.length / 2) * height * 0.05;
      const point = (depth: number, at: number) =>
        `${at / Math.max(depths.length - 1, 1)},${height - depth + shift}`;
      const curve = svg("polyline", { points: depths.map(point).join(" ") });
      curve.style.stroke = colour(column);
      return curve;
    });
    fill(this.image, ...curves, this.cursor);
    this.root.hidden = course.deepest === 0;
    fill(this.legend, `Depth of the continuation, at most ${grouped(course.deepest)}`);
  }

  mark(position: number): void {
    const x = Math.min(position / Math.max(this.course.last, 1), 1);
    for (const end of ["x1", "x2"]) this.cursor.setAttribute(end, `${x}`);
  }
}
