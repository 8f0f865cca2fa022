// The form for a spend of a Toll contract, which stands for one test.

import type { PathSummary } from "tollscript";

import { byId, make } from "./dom.js";
import { everyone, suggest } from "./suggestions.js";

export class TollForm {
  readonly #path = byId<HTMLSelectElement>("path");
  readonly #arguments = byId<HTMLInputElement>("arguments");
  readonly #evidence = byId("evidence");
  readonly #transaction = byId<HTMLTextAreaElement>("transaction");
  #source = "";
  #paths: PathSummary[] = [];
  #everyone: string[] = [];

  constructor() {
    this.#path.addEventListener("input", () => this.#fill());
  }

  /** What the user has filled in stays, for as long as its path does. */
  update(source: string, paths: PathSummary[], parameters: string[]): void {
    const [chosen, held] = [this.#path.value, this.#held()];
    [this.#source, this.#paths, this.#everyone] = [source, paths, everyone(source, parameters)];
    this.#path.replaceChildren(...paths.map(({ name }) => new Option(name)));
    if (paths.some(({ name }) => name === chosen)) {
      this.#path.value = chosen;
      this.#offer(held);
    } else {
      this.#fill();
    }
  }

  clear(): void {
    this.#path.replaceChildren();
  }

  get statements(): string {
    const held = this.#held();
    const evidence = held.length > 0 ? ` with ${held.join(", ")}` : "";
    const given = byId("arguments-field").hidden ? "" : this.#arguments.value;
    return `${this.#transaction.value}\naccept ${this.#path.value}(${given})${evidence};`;
  }

  #held(): string[] {
    return [...this.#evidence.querySelectorAll<HTMLInputElement>(":checked")].map(
      (box) => box.value,
    );
  }

  #fill(): void {
    const suggestion = suggest(this.#source, this.#path.value);
    this.#arguments.value = suggestion.arguments;
    this.#transaction.value = suggestion.transaction;
    this.#transaction.rows = Math.max(2, suggestion.transaction.split("\n").length);
    this.#offer(suggestion.evidence);
  }

  #offer(held: string[]): void {
    const path = this.#paths.find(({ name }) => name === this.#path.value);
    const declared = Object.entries(path?.arguments ?? {}).map((pair) => pair.join(": "));
    byId("arguments-field").hidden = declared.length === 0;
    this.#arguments.placeholder = declared.join(", ");

    const suggested = suggest(this.#source, this.#path.value).evidence;
    const boxes = [...new Set([...this.#everyone, ...suggested])].map((value) => {
      const checked = held.includes(value);
      const box = Object.assign(make("input", ""), { type: "checkbox", value, checked });
      return make("label", "", box, value);
    });
    this.#evidence.replaceChildren(...boxes);
  }
}
