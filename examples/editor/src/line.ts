// The line to the worker.

import type { Call, Commands, Reply } from "./kernel/worker";
import { find } from "./dom";

type Result<Name extends keyof Commands> = Awaited<ReturnType<Commands[Name]>>;

const worker = new Worker(new URL("./kernel/worker.ts", import.meta.url), { type: "module" });
const broken = new Promise<never>((_, reject) => {
  worker.onerror = (): void => reject(new Error("Wythe could not be started in this browser"));
});
const waiting = new Map<number, (reply: { result?: unknown; error?: string }) => void>();
let calls = 0;

worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
  if ("progress" in data) {
    find<HTMLProgressElement>("#progress").value = data.progress;
    return;
  }
  waiting.get(data.call)?.(data);
  waiting.delete(data.call);
};

/** Runs a command in the worker, and throws if it is refused. */
export function ask<Name extends keyof Commands>(
  name: Name,
  ...values: Parameters<Commands[Name]>
): Promise<Result<Name>> {
  const call = ++calls;
  worker.postMessage({ call, name, values } satisfies Call);

  return new Promise((resolve, reject) => {
    broken.catch(reject);
    waiting.set(call, ({ result, error }) => {
      if (error === undefined) resolve(result as Result<Name>);
      else reject(new Error(error));
    });
  });
}
