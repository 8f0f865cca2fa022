"use strict";
const SHOWN_LINES = 400, SHOWN_COLUMNS = 400, SHOWN_COSTS = 15, PLAY_MS = 150;
const byId = (id) => document.getElementById(id);
const { files, steps, end } = JSON.parse(byId("run").textContent);
const last = steps.length - 1;
const linesOf = files.map((file) => file.text.replace(/\n$/, "").split("\n"));
const linesRun = new Set(steps.map((step) => `${step.file_index}:${step.line}`));
const printing = steps.filter((step) => step.output || step.print);
let current = 0, player = null;

const number = (value) => value.toLocaleString("en");
// Characters that are invisible or reorder a line are spelled out.
const visible = (text) =>
  text.replace(/(?![\t\n])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (c) => `\\u{${c.codePointAt(0).toString(16)}}`);

function element(tag, text = "") {
  const made = document.createElement(tag);
  made.textContent = visible(text);
  return made;
}

function fillTable(id, rows) {
  byId(id).replaceChildren(...rows.map(([label, text, changed]) => {
    const row = element("tr");
    row.append(element("td", label), element("td", text));
    row.classList.toggle("changed", Boolean(changed));
    return row;
  }));
  byId(id).parentElement.hidden = rows.length === 0;
}

function fillText(id, text) {
  byId(id).textContent = visible(text);
  byId(id).parentElement.hidden = text === "";
}

function stackRows(name, step, before) {
  const at = (state, height) => state[name][height - state[`${name}_height`] + state[name].length];
  const height = step[`${name}_height`], hidden = height - step[name].length;
  const rows = step[name].map((text, index) =>
    [String(step[name].length - 1 - index), text, at(before, hidden + index) !== text]).reverse();
  return hidden ? [...rows, ["", `${number(hidden)} more`]] : rows;
}

function sourceRow(file, line, step) {
  const isCurrent = line === step.line, text = linesOf[file][line - 1];
  const column = isCurrent ? step.column - 1 : 0;
  const from = column > SHOWN_COLUMNS / 2 ? column - 40 : 0, to = from + SHOWN_COLUMNS;
  // Columns count code points, each of one or two units.
  const letters = Array.from(text.slice(0, 2 * to + 2));
  const piece = (start, stop) => visible(letters.slice(start, Math.min(stop, to)).join(""));
  const row = element("div", from ? "…" : "");
  if (isCurrent) {
    const stop = column + step.width;
    row.append(piece(from, column), element("mark", piece(column, stop)), piece(stop, to));
  } else {
    row.append(piece(from, to));
  }
  if (letters.length > to) row.append("…");
  row.dataset.line = line;
  row.className = isCurrent ? "current" : linesRun.has(`${file}:${line}`) ? "" : "idle";
  row.onclick = () => {
    const isHere = (other) => other.file_index === file && other.line === line;
    const arrives = (other, index) => isHere(other) && !isHere(steps[index - 1]);
    const found = steps.find((other, index) => index > current && arrives(other, index)) ?? steps.find(arrives);
    if (found && getSelection().isCollapsed) show(found.step);
  };
  return row;
}

function showSource(step) {
  const file = step.file_index ?? steps[1]?.file_index ?? 0, count = linesOf[file].length;
  const first = Math.max(1, Math.min((step.line ?? 1) - SHOWN_LINES / 2, count - SHOWN_LINES + 1));
  const length = Math.min(SHOWN_LINES, count), pane = byId("source");
  const range = length < count ? `, lines ${first} to ${first + length - 1} of ${count}` : "";
  byId("file").textContent = files[file].name + range;
  pane.replaceChildren(...Array.from({ length }, (_, index) => sourceRow(file, first + index, step)));
  const mark = pane.querySelector("mark");
  if (!mark) return;
  const top = mark.offsetTop - pane.scrollTop, left = mark.offsetLeft - pane.scrollLeft;
  if (top < 0 || top > pane.clientHeight - 30) pane.scrollTop = mark.offsetTop - pane.clientHeight / 2;
  if (left < 0 || left > pane.clientWidth - 60) pane.scrollLeft = mark.offsetLeft - pane.clientWidth / 2;
}

function showState(step, before) {
  fillTable("stack", step.stack_height ? stackRows("stack", step, before) : [["", "(empty)"]]);
  fillTable("returns", stackRows("return_stack", step, before));
  const old = new Map(before.variables);
  const variables = (step.variables ?? []).map(([name, text]) => [name, text, old.get(name) !== text]);
  fillTable("variables", step.more_variables ? [...variables, ["", "higher slots are not shown"]] : variables);
  const calls = (step.calls ?? []).map((text, index) => [String(index + 1), text]);
  const hidden = step.call_depth - calls.length;
  fillTable("calls", hidden ? [...calls, ["", `${number(hidden)} more`]] : calls);
  const printed = printing.filter((other) => other.step <= current);
  fillText("output", printed.map((other) => other.output ?? `print: ${other.print}\n`).join(""));
  byId("output").scrollTop = byId("output").scrollHeight;
}

const xOf = (index) => 1000 * index / Math.max(last, 1);

function show(index) {
  current = Math.max(0, Math.min(last, Math.round(index) || 0));
  const step = steps[current];
  const instruction = step.field ? `${step.instruction} (${step.field})` : step.instruction;
  const what = current ? `${instruction} · ${number(step.gas)} gas · ${step.function ?? step.part}, line ${step.line}`
    : "the code is decoded";
  byId("scrubber").value = current;
  byId("now").textContent = `step ${number(current)} of ${number(end.steps)} · ${what}`;
  byId("gas-label").textContent = `Gas: ${number(step.gas_used)} of ${number(end.gas_used)} used`;
  byId("ram-label").textContent = `RAM: ${number(step.ram)} bytes, peak ${number(end.ram_peak)}`;
  for (const cursor of document.querySelectorAll("line")) cursor.setAttribute("transform", `translate(${xOf(current)})`);
  showSource(step);
  showState(step, steps[Math.max(current - 1, 0)]);
}

function plot(id, key) {
  const svg = byId(id), most = Math.max(1, ...steps.map((step) => step[key]));
  const points = steps.map((step, index) => `H${xOf(index)}V${100 - 100 * step[key] / most}`);
  svg.firstElementChild.setAttribute("d", `M0 100${points.join("")}V100`);
  const scrub = (event) => {
    const box = svg.getBoundingClientRect();
    if (event.buttons & 1) show(last * (event.clientX - box.left) / box.width);
  };
  svg.onpointermove = scrub;
  svg.onpointerdown = (event) => { scrub(event); svg.setPointerCapture(event.pointerId); };
}

function showCosts(id) {
  const costs = end[id].slice(0, SHOWN_COSTS), rest = end[id].slice(SHOWN_COSTS);
  if (rest.length) costs.push({ name: `(${rest.length} more)`, gas: rest.reduce((sum, cost) => sum + cost.gas, 0) });
  fillTable(id, costs.map((cost) => [number(cost.gas), cost.name]));
  costs.forEach((cost, index) => byId(id).rows[index].style.setProperty("--share", `${100 * cost.gas / end.gas_used}%`));
}

function toLine(direction) {
  const depthOf = (index) => steps[Math.max(index - 1, 0)].call_depth, here = steps[current];
  const isPassed = (index) => depthOf(index) > depthOf(current)
    || (steps[index].line === here.line && steps[index].file_index === here.file_index);
  let index = current + direction;
  while (steps[index] && isPassed(index)) index += direction;
  show(index);
}

function togglePlay() {
  clearInterval(player);
  if (!player && current === last) show(0);
  player = player ? null : setInterval(() => current < last ? show(current + 1) : togglePlay(), PLAY_MS);
  byId("play").textContent = player ? "Pause" : "Play";
}

const keys = {
  arrowleft: (stride) => show(current - stride),
  arrowright: (stride) => show(current + stride),
  home: () => show(0),
  end: () => show(last),
  n: () => toLine(1),
  p: () => toLine(-1),
  " ": togglePlay,
};
document.onkeydown = (event) => {
  const action = keys[event.key.toLowerCase()];
  const pressesButton = event.key === " " && event.target.tagName === "BUTTON";
  if (!action || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event.shiftKey ? 10 : 1);
};
const buttons = { first: "home", back: "arrowleft", play: " ", forward: "arrowright", last: "end" };
for (const [id, key] of Object.entries(buttons)) byId(id).onclick = () => keys[key](1);
byId("scrubber").max = last;
byId("scrubber").oninput = (event) => show(event.target.valueAsNumber);

byId("title").textContent = files.map((file) => file.name).join(" with ");
document.title = `${end.dry_run ? "DRY RUN: " : ""}${files[0].name} · tollscript trace`;
byId("result").textContent = end.summary;
byId("result").className = end.dry_run ? "dry" : end.result;
byId("cut").hidden = end.steps === last;
byId("cut").textContent = `This page is cut at ${number(last)} of ${number(end.steps)} steps. `
  + "The result and the gas tables are of the whole run.";
fillText("fault", end.fault?.explanation ?? "");
plot("gas", "gas_used");
plot("ram", "ram");
["by_line", "by_function", "by_opcode"].forEach(showCosts);
window.onhashchange = () => show(Number(location.hash.slice(1) || 1));
window.onhashchange();
