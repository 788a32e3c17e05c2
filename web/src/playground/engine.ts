/** The Rust machines, in a worker that can be ended at any time and is replaced when next needed. */

import { byId } from "../viewer/dom";
import type { Asks, Message, Problem, Reply } from "./protocol";

/** `worker.ts`, as the build bundles it. */
declare const WORKER_SOURCE: string;

/** How long a request that nobody wants any more may keep the worker. */
const GRACE_MILLISECONDS = 200;
/** The engine never frees a rule file, so it is replaced once it has read this many. */
const MOST_LOADS = 200;

interface Pending {
  request: string;
  resolve(reply: object): void;
}

/** The page holds the module gzipped, in Base64. */
export async function compile(): Promise<WebAssembly.Module> {
  const text = atob(byId("engine").textContent);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}

const script = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: "text/javascript" }));

export class Engine {
  /** Told when it starts to work, and when it has no more to do. */
  onBusy: (isBusy: boolean) => void = () => {};
  private worker: Worker | null = null;
  /** The first is with the worker. */
  private queue: Pending[] = [];
  private loads = 0;

  constructor(private readonly module: WebAssembly.Module) {}

  ask<Ask extends keyof Asks>(ask: Ask, fields: Asks[Ask][0]): Promise<Reply<Ask>> {
    if (ask === "describe") this.loads += 1;
    // Rust's strings cannot hold half of a surrogate pair.
    const whole = (_: string, it: unknown) =>
      typeof it === "string" ? it.replace(/\p{Surrogate}/gu, "\uFFFD") : it;
    const request = JSON.stringify({ ask, ...fields }, whole);
    return new Promise((resolve) => {
      if (this.queue.push({ request, resolve: (it) => resolve(it as Reply<Ask>) }) === 1)
        this.send();
    });
  }

  /** Gives up all that has been asked, at once. */
  stop(): void {
    this.dismiss();
    for (const it of this.queue.splice(0)) it.resolve({ problems: [] });
    this.onBusy(false);
  }

  /** Gives up all that has been asked, but keeps the worker if it is about to be free. */
  abandon(): void {
    for (const it of this.queue) it.resolve({ problems: [] });
    const [current] = this.queue;
    this.queue.splice(1);
    setTimeout(() => current && this.queue[0] === current && this.fail([]), GRACE_MILLISECONDS);
  }

  private send(): void {
    const [next] = this.queue;
    this.onBusy(next !== undefined);
    if (!next) return;
    if (this.loads > MOST_LOADS) this.dismiss();
    this.worker ??= this.hire();
    this.worker.postMessage(next.request);
  }

  private hire(): Worker {
    const worker = new Worker(script);
    const crash = (message: string) => {
      const notes = ["help: the `iswim` command has more room"];
      this.fail([{ heading: "limit", message, notes }]);
    };
    worker.onmessage = ({ data }: MessageEvent<Message>) =>
      "crash" in data ? crash(data.crash) : this.finish(JSON.parse(data.reply));
    worker.onerror = () => crash("this browser did not let the engine run");
    worker.postMessage(this.module);
    return worker;
  }

  private dismiss(): void {
    if (this.worker) Object.assign(this.worker, { onmessage: null, onerror: null }).terminate();
    this.worker = null;
    this.loads = 0;
  }

  private fail(problems: Problem[]): void {
    this.dismiss();
    this.finish({ problems });
  }

  private finish(reply: object): void {
    this.queue.shift()?.resolve(reply);
    this.send();
  }
}
