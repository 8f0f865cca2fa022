// One kind of job, away from the page's thread.

import type { Jobs } from "./jobs.js";

export type Reply<Name extends keyof Jobs> =
  { result: ReturnType<Jobs[Name]> } | { failure: string };

export class Background<Name extends keyof Jobs> {
  #worker: Worker | undefined;
  #isBusy = false;

  constructor(
    readonly job: Name,
    readonly onReply: (reply: Reply<Name>) => void,
  ) {}

  /** Gives up the job before, if that is still running. */
  start(input: Parameters<Jobs[Name]>[0]): void {
    this.stop();
    this.#worker ??= this.#spawn();
    this.#isBusy = true;
    this.#worker.postMessage([this.job, input]);
  }

  /** A run cannot be interrupted, so its worker is ended. */
  stop(): void {
    if (!this.#isBusy) return;
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#isBusy = false;
  }

  #spawn(): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply<Name>>) => {
      this.#isBusy = false;
      this.onReply(data);
    };
    worker.onerror = () => {
      this.stop();
      this.onReply({ failure: "the library could not be started" });
    };
    return worker;
  }
}
