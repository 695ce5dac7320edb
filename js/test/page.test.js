// The playground, in Chromium. With `RELINQ_SCREENSHOTS` naming a folder, it also saves pictures there.

import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before, describe, test } from "node:test";
import { chromium } from "playwright-core";
import { FOLDER, MODEL, STORES, serve, without } from "./support.js";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
  .find(existsSync);
const sqlite = STORES.find(({ name }) => name === "SQLite");

describe("the playground", { skip: without("Chromium", executablePath) || sqlite.skip }, () => {
  let browser;
  let service;
  before(async () => {
    browser = await chromium.launch({ executablePath });
    service = await serve([...sqlite.make(""), "--model", MODEL, "--timeout", "60"]);
  });
  after(() => browser.close());

  /** Runs `check` on a page, which must make no outside request and break no rule of its policy. */
  async function onPage(url, check, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, ...options });
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /Security Policy|Trusted/.test(message.text()) && faults.push(message.text()));
    page.on("request", (request) => request.url().startsWith(new URL(url).origin) || faults.push(request.url()));
    await page.goto(url);
    await check(page);
    await page.close();
    assert.deepEqual(faults, []);
  }

  async function picture(page, name) {
    if (process.env.RELINQ_SCREENSHOTS)
      await page.screenshot({ path: join(process.env.RELINQ_SCREENSHOTS, `${name}.png`) });
  }

  const shows = (page, selector, text) => page.locator(selector, { hasText: text }).first().waitFor();
  const linkTo = ({ url }, source) => `${url}/#${new URLSearchParams({ source })}`;

  test("shows the model, and every example that is made from it runs", () =>
    onPage(service.url, async (page) => {
      await shows(page, "td", "Birch & Co");
      await shows(page, "aside .member", "payroll");
      const examples = await page
        .locator("#examples option")
        .evaluateAll((all) => all.slice(1).map(({ value }) => value));
      assert.ok(examples.length > 8);
      for (const example of examples) {
        const answered = page.waitForResponse("**/query");
        await page.selectOption("#examples", example);
        assert.equal((await answered).status(), 200, example);
      }
    }));

  test("completes, marks errors and runs by keyboard, and its link holds the query", () =>
    onPage(linkTo(service, "1"), async (page) => {
      await shows(page, "td", "1");
      await page.fill("#source", "ctx.employees.filter(e => e.name !== 'é' && e.salary > 80000).map(e => e");
      await page.keyboard.type(".");
      await shows(page, "[role=option]", "isRemote");
      await picture(page, "completion");
      await page.keyboard.type("na");
      await page.waitForFunction(() => document.querySelector("#completions:not([hidden])")?.children.length === 1);
      await page.keyboard.press("Enter");
      await page.keyboard.type("s)");
      await shows(page, ".problem", "did you mean name?");
      assert.equal((await page.locator("#mirror .error").allTextContents()).join(""), "names");
      await picture(page, "error");
      for (const key of ["ArrowLeft", "Backspace", "Control+Enter"]) await page.keyboard.press(key);
      await shows(page, "#status", /2 rows .* ms/);
      await onPage(page.url(), (other) => shows(other, "td", "Émile"));
    }));

  test("has a tab for each phase", () =>
    onPage(linkTo(service, "ctx.employees.filter(e => e.id > Math.sqrt(4)).length"), async (page) => {
      await shows(page, "td", "4");
      await page.focus("[role=tab]");
      for (const text of [
        /^4$/,
        "employees",
        "Member length",
        "Math.Sqrt(double)",
        "(Call double Math.Sqrt",
        "(Constant double 2)",
        "ctx.Employees.Count(",
        "SELECT count(*)",
      ]) {
        await page.keyboard.press("ArrowRight");
        await shows(page, "#view pre", text);
      }
    }));

  test("shows data as text, with every digit", async () => {
    const [path, markup] = [join(FOLDER, "rows.json"), "<img src=x onerror=alert(1)>"];
    writeFileSync(path, `[{"${markup}": "${markup}", "id": 9007199254740993}]`);
    await onPage((await serve(["--data", path, "--timeout", "60"])).url, async (page) => {
      for (const selector of ["td", "th", "aside .member"]) await shows(page, selector, markup);
      await shows(page, "td", "9007199254740993");
      assert.equal(await page.locator("main img, aside img").count(), 0);
    });
  });

  test("asks for a token where one is needed", async () =>
    onPage((await serve(["--timeout", "60"], { RELINQ_TOKEN: "open-sesame" })).url, async (page) => {
      await page.fill("#token", "open-sesame");
      await page.keyboard.press("Enter");
      await shows(page, "td", "Birch Labs");
    }));

  test("is light or dark, and fits a narrow window", async () => {
    const query = `ctx.companies
  .filter(c => c.employees.some(e => e.role === 'Engineer' || e.hired >= '2021-01'))
  .map(c => ({ name: c.name, city: c.city, staff: c.employees.map(e => e.name), payroll: c.payroll }))
  .toSorted((a, b) => b.payroll - a.payroll)`;
    const looks = { light: {}, dark: { colorScheme: "dark" }, narrow: { viewport: { width: 375, height: 800 } } };
    const backgrounds = new Set();
    for (const [name, options] of Object.entries(looks)) {
      const check = async (page) => {
        await shows(page, "td", "Cove Freight");
        if (name === "dark") await page.click("text=SQL").then(() => shows(page, "#view pre", "SELECT"));
        backgrounds.add(await page.evaluate(() => getComputedStyle(document.body).backgroundColor));
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), name);
        await picture(page, name);
      };
      await onPage(linkTo(service, query), check, options);
    }
    assert.equal(backgrounds.size, 2);
  });
});
