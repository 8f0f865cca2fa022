// The page. An edit is analysed, and if it compiles, the spend in the form is run.

import type { Diagnostic, Language, Trace } from "tollscript";

import { Background, type Reply } from "./background.js";
import { byId, grouped, make } from "./dom.js";
import { Editor } from "./editor.js";
import { type Draft, EXAMPLES, LANGUAGES } from "./examples.js";
import { fromFragment, toFragment } from "./link.js";
import { Stepper } from "./stepper.js";
import { summary } from "./summary.js";
import { TollForm } from "./toll-form.js";

const TYPING_PAUSE_MS = 250;
const SHOWN_OUTPUT = 20_000;

const example = byId<HTMLSelectElement>("example");
const language = byId<HTMLSelectElement>("language");
const witness = byId<HTMLTextAreaElement>("witness");
const editor = new Editor(byId("editor"), edited);
const stepper = new Stepper(editor);
const tollForm = new TollForm();
const analyser = new Background("analyse", analysed);
const runner = new Background("run", ran);
let pause: number | undefined;

function draft(): Draft {
  return { language: language.value as Language, source: editor.text, witness: witness.value };
}

function open(opened: Draft): void {
  language.value = opened.language;
  witness.value = opened.witness;
  editor.text = opened.source;
  tollForm.clear();
  languageChanged();
}

function languageChanged(): void {
  editor.language = draft().language;
  byId("toll-form").hidden = language.value !== "toll";
  byId("stack-form").hidden = language.value === "toll";
  edited();
}

function edited(): void {
  analyser.stop();
  runner.stop();
  tell("Checking…", "quiet");
  clearTimeout(pause);
  pause = setTimeout(() => analyser.start(draft()), TYPING_PAUSE_MS);
}

function problem(diagnostic: Diagnostic): HTMLElement {
  const { isError, line, message, hint } = diagnostic;
  const place = line === null ? "" : `Line ${line}: `;
  const button = make("button", isError ? "error" : "warning", place + message);
  button.append(make("span", "quiet", hint ? ` — ${hint}` : ""));
  button.addEventListener("click", () => editor.goTo(diagnostic));
  return make("li", "", button);
}

function analysed(reply: Reply<"analyse">): void {
  if ("failure" in reply) return tell(reply.failure, "error");
  const { diagnostics, contract, parameters = [], report } = reply.result;
  editor.showDiagnostics(diagnostics);
  const none = make("li", "quiet", "No errors, and no warnings.");
  byId("problems").replaceChildren(...(diagnostics.length > 0 ? diagnostics.map(problem) : [none]));
  byId("summary").replaceChildren(...summary(reply.result));
  if (contract) tollForm.update(editor.text, contract.paths, parameters);
  if (!report && diagnostics.some((one) => one.isError)) tell("It does not compile.", "error");
  else run();
}

function run(): void {
  const height = byId<HTMLInputElement>("height").valueAsNumber || 0;
  runner.start({ ...draft(), statements: tollForm.statements, height });
  tell("Running…", "quiet");
  byId("stop").hidden = false;
}

function ran(reply: Reply<"run">): void {
  if ("failure" in reply) return tell(reply.failure, "error");
  const { verdict, fault } = reply.result;
  const isLock = language.value === "toll" || language.value === "forth";
  if (verdict.accepted) {
    const text = `${isLock ? "Accepted" : "Finished"}, for ${grouped(verdict.gasUsed)} gas.`;
    tell(text, "accepted", reply.result);
  } else {
    const place = fault?.file === "script" ? ` at line ${fault.line}` : "";
    tell(`Rejected${place}: ${fault?.message ?? verdict.message}`, "rejected", reply.result);
  }
}

function tell(text: string, className: string, trace?: Trace): void {
  Object.assign(byId("verdict"), { textContent: text, className });
  const output = trace?.verdict.output.slice(0, SHOWN_OUTPUT) ?? "";
  Object.assign(byId("output"), { textContent: output, hidden: output === "" });
  byId("stop").hidden = true;
  // Not now, as this may be within an update of the editor.
  queueMicrotask(() => stepper.show(trace));
}

async function share(): Promise<void> {
  history.replaceState(null, "", toFragment(draft()));
  const button = byId("share");
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = "Copied";
  } catch {
    button.textContent = "It is in the address bar";
  }
  setTimeout(() => (button.textContent = "Copy link"), 2_000);
}

function openLink(): void {
  const linked = fromFragment(location.hash);
  example.selectedIndex = linked ? -1 : 0;
  open(linked ?? EXAMPLES[example.value]);
}

example.append(...Object.keys(EXAMPLES).map((name) => new Option(name)));
language.append(...Object.entries(LANGUAGES).map(([value, name]) => new Option(name, value)));
example.addEventListener("change", () => open(EXAMPLES[example.value]));
language.addEventListener("change", languageChanged);
for (const form of document.forms) {
  form.addEventListener("input", run);
  form.addEventListener("submit", (event) => event.preventDefault());
}
byId("share").addEventListener("click", share);
byId("stop").addEventListener("click", () => {
  runner.stop();
  tell("Stopped.", "quiet");
});
addEventListener("hashchange", openLink);
openLink();
