// The source editor, with its diagnostics and the mark of the current step.

import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Compartment, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { Diagnostic, Language } from "tollscript";

import { highlighting } from "./highlighting.js";

/** As the library counts: from 1, and in code points. */
export interface Place {
  line: number | null;
  column: number | null;
  length: number | null;
}

const setMark = StateEffect.define<DecorationSet>();
const mark = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marked, change) {
    const effect = change.effects.find((effect) => effect.is(setMark));
    return effect?.value ?? (change.docChanged ? Decoration.none : marked);
  },
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  readonly #view: EditorView;
  readonly #language = new Compartment();

  constructor(parent: HTMLElement, onEdit: () => void) {
    const extensions = [
      basicSetup,
      lintGutter(),
      mark,
      this.#language.of([]),
      EditorView.contentAttributes.of({ "aria-label": "Source" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(insert: string) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert };
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true });
  }

  set language(language: Language) {
    this.#view.dispatch({ effects: this.#language.reconfigure(highlighting(language)) });
  }

  showDiagnostics(diagnostics: Diagnostic[]): void {
    const placed = diagnostics.map((one) => ({
      ...this.#range(one),
      severity: one.isError ? ("error" as const) : ("warning" as const),
      message: one.hint ? `${one.message}\n${one.hint}` : one.message,
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, placed));
  }

  goTo(place: Place): void {
    this.#view.dispatch({ selection: { anchor: this.#range(place).from }, scrollIntoView: true });
    this.#view.focus();
  }

  /** It scrolls the editor alone, so that on a phone the buttons stay under the finger. */
  markStep(place: Place | undefined, scrolls: boolean): void {
    const { from, to } = place ? this.#range(place) : { from: 0, to: 0 };
    const marked = from < to ? [Decoration.mark({ class: "current-step" }).range(from, to)] : [];
    this.#view.dispatch({ effects: setMark.of(Decoration.set(marked)) });
    if (!place || !scrolls) return;
    const [scroller, line] = [this.#view.scrollDOM, this.#view.lineBlockAt(from)];
    if (line.top < scroller.scrollTop || line.bottom > scroller.scrollTop + scroller.clientHeight) {
      scroller.scrollTop = line.top - scroller.clientHeight / 2;
    }
  }

  /** In the editor's units, which are UTF-16, and no further than the end of the line. */
  #range({ line, column, length }: Place): { from: number; to: number } {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line ?? 1, doc.lines));
    const [points, start] = [[...text], (column ?? 1) - 1];
    const offset = (count: number): number => from + points.slice(0, count).join("").length;
    return { from: offset(start), to: offset(start + (length ?? 0)) };
  }
}
