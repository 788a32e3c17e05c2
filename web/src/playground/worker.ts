/** Runs the engine off the page's thread. It is sent the module, and then requests. */

import type { Message } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  buffer(length: number): number;
  answer(): number;
}

let engine: Promise<Exports>;

function answer(it: Exports, request: string): string {
  const bytes = (length: number) => {
    // Making room may move the memory, so that comes first.
    const start = it.buffer(length) >>> 0;
    return new Uint8Array(it.memory.buffer, start, length);
  };
  const encoded = new TextEncoder().encode(request);
  bytes(encoded.length).set(encoded);
  return new TextDecoder().decode(bytes(it.answer()));
}

function cause(error: unknown): string {
  return /stack|recursion/i.test(`${error}`)
    ? "this is nested too deeply for a browser's stack"
    : `the engine gave up, most likely for want of memory (${error})`;
}

self.onmessage = async ({ data }: MessageEvent<WebAssembly.Module | string>) => {
  if (typeof data !== "string") {
    engine = WebAssembly.instantiate(data).then((it) => it.exports as unknown as Exports);
    return;
  }
  let message: Message;
  try {
    message = { reply: answer(await engine, data) };
  } catch (error) {
    message = { crash: cause(error) };
  }
  self.postMessage(message);
};
