import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { strFromU8, unzipSync } from "fflate";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { output, ROOT, sbpgen, snapshot, workspace } from "../support/workspace.js";

let browser;
let trouble = [];

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: output("which", ["chromium"]).trim() });
});
afterAll(() => browser.close());
afterEach(() => {
  expect(trouble).toEqual([]);
  trouble = [];
});

/** The page alone in a folder, with no network. */
async function visit(values = {}, options = {}) {
  const file = join(workspace(), "sbpgen.html");
  copyFileSync(join(ROOT, "dist/sbpgen.html"), file);
  const page = await (await browser.newContext({ offline: true, ...options })).newPage();
  page.setDefaultTimeout(120_000);
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("dialog", (dialog) => trouble.push(dialog.message()));
  page.on("request", (request) => /^(file|blob|data):/.test(request.url()) || trouble.push(request.url()));
  await page.goto(`${pathToFileURL(file)}#${new URLSearchParams(values)}`);
  return page;
}

const button = (page, name) => page.getByRole("button", { name, exact: true });
const shown = (page) => page.locator("#result pre").last().textContent();

async function download(page, what, name = "Download") {
  if (what) await page.selectOption("#what", what);
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFileSync(await file.path());
}

test("a pasted stencil gives the command line's tables and code", async () => {
  const page = await visit();
  await page.selectOption("[name=kind]", "stencil");
  await page.fill("[name=stencil]", "[1 -6 3 2]/6");
  await page.fill("[name=resolution]", "6..24");
  await page.selectOption("[name=grid]", "free");
  await button(page, "Derive").click();
  const flags = ["derive", "--stencil", "[1 -6 3 2]/6", "--resolution", "6..24", "--grid", "free"];
  expect(await shown(page)).toBe(sbpgen(flags).stdout);
  for (const format of ["json", "text", "latex", "matlab"])
    expect(`${await download(page, format)}`).toBe(sbpgen([...flags, "--format", format]).stdout);
  expect(await page.$$eval(".plots img", (images) => images.map((image) => image.naturalWidth))).toEqual([520, 520]);

  for (const target of ["c", "fortran", "python", "ts"]) {
    const files = Object.entries(unzipSync(await download(page, target))).map(([path, data]) => [
      path,
      strFromU8(data),
    ]);
    const scheme = { name: "scheme", stencil: "[1 -6 3 2]/6", resolution: "6..24", grid: "free" };
    const config = `${JSON.stringify({ targets: [target], schemes: [scheme] }, null, 2)}\n`;
    const folder = workspace({ "sbpgen.config.json": config });
    expect(sbpgen(["gen"], folder).status).toBe(0);
    expect(Object.fromEntries(files)).toEqual(snapshot(folder));
  }

  const shared = await visit(new URLSearchParams(new URL(page.url()).hash.slice(1)));
  expect(await shown(shared)).toBe(await shown(page));
});

test.each([
  [{ kind: "staggered", order: 2 }, "--staggered 2"],
  [{ kind: "central", order: 4, second: "variable" }, "--central 4 --variable"],
  [{ kind: "upwind", order: 3, second: "constant", maxStiffness: 9 }, "--upwind 3 --derivative 2 --max-stiffness 9"],
  [{ kind: "central", order: 4, grid: "given", points: "0,0.5,1.4" }, "--central 4 --grid 0,0.5,1.4"],
])("the address %j is %s", async (values, flags) => {
  expect(await shown(await visit(values))).toBe(sbpgen(["derive", ...flags.split(" ")]).stdout);
});

test("an audit marks the wrong entry and its line, and gives the exact table", async () => {
  const text = readFileSync(join(ROOT, "examples/tables/operators.m"), "utf8").replace(
    "8 -59   0  59",
    "8 -59   0  95",
  );
  const page = await visit();
  await button(page, "Audit a table").click();
  for (const [name, value] of Object.entries({ text, table: "Q", norm: "H" })) await page.fill(`[name=${name}]`, value);
  await page.selectOption("[name=holds]", "weighted");
  await button(page, "Audit").click();
  expect(await page.textContent("td mark")).toBe("95/96 → 59/96");
  expect(await page.textContent("pre mark")).toBe("8 -59   0  95");
  const exact = JSON.parse(await download(page, undefined, "Download the exact table"));
  expect(exact.minus[2]).toEqual(["4/43", "-59/86", "0", "59/86", "-4/43"]);
});

test("a long search shows its progress and can be stopped, all by keyboard", async () => {
  const page = await visit({ kind: "central", order: 16, grid: "free", resolution: "6..24" });
  await page.locator("#status", { hasText: /step/ }).waitFor();
  await button(page, "Stop").press("Enter");
  expect(await page.textContent("#status")).toBe("Stopped.");
  await page.reload();
  await page.goto(page.url().replace(/#.*/, ""));
  for (let k = 0; k < 4; k++) await page.keyboard.press("Tab");
  await page.keyboard.type("2\n");
  expect(await shown(page)).toBe(sbpgen(["derive", "--central", "2"]).stdout);
});

test("after a stop, the next request is answered", async () => {
  const page = await visit({ kind: "central", order: 30 });
  await button(page, "Stop").click();
  await page.fill("[name=order]", "2");
  await button(page, "Derive").click();
  expect(await shown(page)).toBe(sbpgen(["derive", "--central", "2"]).stdout);
});

test("pasted text stays text, and what is not understood is said", async () => {
  const markup = "<img/src=x/onerror=alert(1)>";
  const closure = { ...JSON.parse(readFileSync(join(ROOT, "test/frozen/closure-1.json"))), name: markup };
  const page = await visit({ view: "audit", text: JSON.stringify(closure) });
  expect([await shown(page), await page.locator("img").count()]).toEqual([expect.stringContaining(markup), 0]);
  const refused = await visit({ view: "audit", text: "D = [-1 1 0; -0.5 0 0.5];", table: markup });
  await refused.locator("#error", { hasText: markup }).waitFor();
  expect(await (await visit({ kind: "central", order: 4, r: 9 })).textContent(".warning")).toMatch(/says of: r$/);
});

test.each(["light", "dark"])("both views fit a narrow screen in %s", async (colorScheme) => {
  const page = await visit({ kind: "upwind", order: 7 }, { colorScheme, viewport: { width: 340, height: 700 } });
  const width = () => page.evaluate(() => document.documentElement.scrollWidth);
  await shown(page);
  expect(await width()).toBe(340);
  await button(page, "Audit a table").click();
  await button(page, "Try a table with a misprint").click();
  expect([await page.textContent("td mark"), await width()]).toEqual(["23/49 → 32/49", 340]);
  const red = await page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  expect(red > 128).toBe(colorScheme === "light");
});
