/** The link to this work, and its traces as text to copy. */

import { byId, fill, grouped } from "../viewer/dom";
import type { Desk } from "./desk";
import { Engine } from "./engine";
import type { Format } from "./protocol";
import { save, setupOf } from "./work";

export function offerSharing(desk: Desk): void {
  const engine = new Engine(desk.module);
  const dialog = byId<HTMLDialogElement>("sharing");
  const format = byId<HTMLSelectElement>("format");
  const column = byId<HTMLSelectElement>("column");
  const text = byId<HTMLTextAreaElement>("exported");
  const say = (words: string) => fill(byId("remark"), words);

  let writings = 0;
  async function rewrite(): Promise<void> {
    const mine = ++writings;
    text.ariaBusy = "true";
    await write();
    if (mine === writings) text.ariaBusy = "false";
  }

  async function write(): Promise<void> {
    engine.abandon();
    text.value = "";
    column.hidden = format.value === "link" || desk.asked !== null;
    if (format.value === "link") {
      const fits = save(desk.work);
      text.value = fits ? location.href : "";
      const isLocal = location.protocol === "file:";
      const reach = isLocal ? " It works for others once this page is on the web." : "";
      say(
        fits
          ? `It holds the term, the machines, your rules and the step.${reach}`
          : "This is too long for a link.",
      );
      return;
    }
    say("Writing…");
    const fields = {
      setup: setupOf(desk.work),
      column: Math.max(column.selectedIndex, 0),
      about: desk.asked,
    };
    const trace = await engine.ask("export", { ...fields, format: format.value as Format });
    if ("problems" in trace) {
      if (trace.problems[0]) say(trace.problems[0].message);
      return;
    }
    text.value = trace.text;
    say(trace.cutAt === null ? "" : `It is long, so this stops at step ${grouped(trace.cutAt)}.`);
  }

  function open(wanted: string): void {
    desk.viewer.play(false);
    fill(column, ...setupOf(desk.work).machines.map((it) => new Option(it.name)));
    format.value = wanted;
    dialog.showModal();
    void rewrite();
  }

  byId("share").onclick = () => open("link");
  byId("export").onclick = () => open("text");
  format.onchange = column.onchange = rewrite;
  dialog.onclose = () => engine.stop();
  byId("close").onclick = () => dialog.close();
  byId("copy").onclick = async () => {
    text.select();
    try {
      await navigator.clipboard.writeText(text.value);
      say("Copied.");
    } catch {
      say("It is selected: press Ctrl+C or ⌘C.");
    }
  };
}
