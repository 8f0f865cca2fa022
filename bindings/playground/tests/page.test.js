// The built page, in Chromium. CHROMIUM names the browser; SCREENSHOTS, a folder for pictures.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, extname, join } from "node:path";
import { after, before, test } from "node:test";

import { chromium } from "playwright-core";

const BUILT = new URL("../../dist/playground/", import.meta.url);
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

let server, browser, address;

before(async () => {
  server = createServer(async (request, response) => {
    const name = basename(request.url) || "index.html";
    const body = await readFile(new URL(name, BUILT)).catch(() => undefined);
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    response.writeHead(body ? 200 : 404, { "content-type": type }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  address = `http://127.0.0.1:${server.address().port}/`;
  const found = () => execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? found() });
});

after(async () => {
  await browser?.close();
  server.close();
});

/** The test fails if the page throws, opens a dialog, or asks for anything from elsewhere. */
async function open(context, fragment = {}, viewport = { width: 1280, height: 760 }) {
  const page = await browser.newPage({ viewport });
  page.setDefaultTimeout(90_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("dialog", (dialog) => faults.push(dialog.message()));
  page.on("request", (request) => request.url().startsWith(address) || faults.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(`${address}#${new URLSearchParams(fragment)}`);
  return page;
}

const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

async function verdict(page) {
  await page.locator("#verdict:not(.quiet)").waitFor();
  return page.textContent("#verdict");
}

async function picture(page, name, fullPage) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, name), fullPage });
}

test("every example runs, by every path", async (context) => {
  const page = await open(context);
  const names = await page.locator("#example option").allTextContents();
  assert(names.length > 8);
  for (const name of names) {
    await page.selectOption("#example", name);
    assert.match(await verdict(page), /^(Accepted|Finished)/, name);
    const isToll = (await page.inputValue("#language")) === "toll";
    for (const path of isToll ? await page.locator("#path option").allTextContents() : []) {
      await page.selectOption("#path", path);
      assert.match(await verdict(page), /^Accepted/, `${name}: ${path}`);
    }
  }
});

test("it tells who can spend, and a spend that lacks a signer is rejected", async (context) => {
  const page = await open(context);
  await shows(page, ".way", /at most [\d,]+ gas.*2 of the 3 owners/);
  await page.uncheck("#evidence [value='owners[0]']");
  assert.match(await verdict(page), /^Rejected at line \d+.*2 of signed\(owners\)/);
  await page.check("#evidence [value='owners[1]']");
  assert.match(await verdict(page), /^Accepted/);
});

test("steps go back and forwards, and mark the source", async (context) => {
  const page = await open(context);
  await page.selectOption("#example", "Atomic swap");
  await verdict(page);
  const state = () => Promise.all(["#step", "#stack"].map((part) => page.textContent(part)));
  const end = await state();
  for (let count = 0; count < 8; count++) await page.click("#back");
  assert.notDeepEqual(await state(), end);
  await shows(page, ".current-step", /\w/);
  await picture(page, "playground.png");
  for (let count = 0; count < 8; count++) await page.click("#forward");
  assert.deepEqual(await state(), end);
});

test("errors and warnings stand at their lines", async (context) => {
  const page = await open(context, {
    language: "forth",
    source: "( é😀 )\ntx_hash swap verify_sig",
  });
  await shows(page, "#problems .warning", "Line 2");
  await shows(page, ".cm-lintRange-warning", "verify_sig");
  await page.click(".cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText("\n( 😀 ) then");
  await shows(page, "#problems .error", "Line 3");
  assert.equal(await page.textContent(".cm-lintRange-error"), "then");
});

test("a link holds the source, and markup in it stays text", async (context) => {
  const markup = "<img src=x onerror=alert(1)>&#";
  const page = await open(context, { language: "splash", source: "1" });
  await page.fill(".cm-content", `"${markup}", PRINTLN`);
  await shows(page, "#output", markup);
  await page.click("#share");
  const other = await open(context);
  await other.goto(page.url());
  await shows(other, "#output", markup);
  await other.selectOption("#language", "toll");
  await shows(other, "#problems .error", "Line 1");
  assert.equal(await other.locator("img:not(.cm-widgetBuffer)").count(), 0);
});

test("a long run leaves the page alive, and can be stopped", async (context) => {
  const page = await open(context, { language: "nsg", source: "0 while 1 do 1 + end" });
  await page.click("#stop");
  assert.equal(await page.textContent("#verdict"), "Stopped.");
  await page.selectOption("#example", "Vault");
  assert.match(await verdict(page), /^Accepted/);
});

test("nothing is wider than a phone", async (context) => {
  const page = await open(context, {}, { width: 375, height: 700 });
  await page.selectOption("#example", "Oracle bet");
  await verdict(page);
  await picture(page, "phone.png", true);
  assert.equal(await page.evaluate("document.documentElement.scrollWidth"), 375);
});
