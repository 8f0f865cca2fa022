// The panel that goes forwards and back through a run.

import type { Trace } from "tollscript";

import { byId, grouped, make } from "./dom.js";
import type { Editor } from "./editor.js";

export class Stepper {
  readonly #position = byId<HTMLInputElement>("position");
  #trace: Trace | undefined;

  constructor(readonly editor: Editor) {
    this.#position.addEventListener("input", () => this.#move(0));
    byId("back").addEventListener("click", () => this.#move(-1));
    byId("forward").addEventListener("click", () => this.#move(1));
  }

  /** It starts at the end, where a rejected run went wrong. */
  show(trace: Trace | undefined): void {
    this.#trace = trace;
    const count = trace?.steps.length ?? 0;
    byId("stepper").hidden = count === 0;
    this.#position.max = `${count}`;
    this.#position.value = `${count}`;
    this.#draw(false);
  }

  #move(steps: number): void {
    this.#position.stepUp(steps);
    this.#draw(true);
  }

  #draw(isMoved: boolean): void {
    const { steps = [], isCut = false } = this.#trace ?? {};
    const done = this.#position.valueAsNumber;
    const step = done > 0 ? steps[done - 1] : undefined;
    byId<HTMLButtonElement>("back").disabled = done === 0;
    byId<HTMLButtonElement>("forward").disabled = done === steps.length;

    const count = `Step ${grouped(done)} of ${isCut ? "the first " : ""}${grouped(steps.length)}`;
    byId("step").textContent = step
      ? `${count}: ${step.instruction.slice(0, 40)} (${step.part}), ${grouped(step.gasUsed)} gas so far`
      : count;
    const values = step?.stack.toReversed() ?? [];
    const more = (step?.stackHeight ?? 0) - values.length;
    if (more > 0) values.push(`and ${grouped(more)} more`);
    byId("stack").replaceChildren(...values.map((value) => make("li", "", value)));

    const isInSource = isMoved && step?.file === "script";
    this.editor.markStep(
      isInSource ? { ...step, length: [...step.source].length } : undefined,
      isMoved,
    );
  }
}
