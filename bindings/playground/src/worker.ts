// Does one job for each message.

import { CompileError, init } from "tollscript";

import { type Attempt, JOBS, type Jobs } from "./jobs.js";

const loaded = init();

function inWords(error: unknown): string {
  if (!(error instanceof CompileError)) return error instanceof Error ? error.message : `${error}`;
  const { message, hint } = error.diagnostic;
  return hint ? `${message}; ${hint}` : message;
}

onmessage = async ({ data: [job, input] }: MessageEvent<[keyof Jobs, Attempt]>) => {
  try {
    await loaded;
    postMessage({ result: JOBS[job](input) });
  } catch (error) {
    postMessage({ failure: inWords(error) });
  }
};
