// Drives report.html in a real browser. LOOPFRONT names the program, and CHROMIUM the browser.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "loopfront-page-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium" });
after(async () => {
  await browser.close();
  fs.rmSync(folder, { recursive: true });
});

function rows(file) {
  const [header, ...lines] = fs.readFileSync(file, "utf8").trim().split("\n").map((line) => line.split(","));
  return lines.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
}

function explore(instance, name, flags = []) {
  const run = path.join(folder, name);
  execFileSync(process.env.LOOPFRONT, ["explore", instance, "--out", run, "--generations", "3", ...flags]);
  return run;
}

/** Runs some steps on a run's page, which must log no error and ask for nothing but itself. */
async function visit(run, viewport, steps) {
  const [page, faults, url] = [await browser.newPage({ viewport }), [], pathToFileURL(path.join(run, "report.html")).href];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  await page.goto(url);
  await steps(page);
  assert.deepEqual(faults, []);
  await page.close();
}

const figure = (text) => Number(text.replaceAll(",", ""));
const europe = explore("instances/europe", "europe");
const front = rows(path.join(europe, "front.csv"));
const desk = { width: 1400, height: 900 };

/** The row of front.csv that the page shows, after checking its figures against it. */
async function shown(page) {
  const row = front[Number((await page.textContent("#plan-name")).match(/\d+/)[0]) - 1];
  assert.equal(figure(await page.textContent("#cost")), Math.round(row.cost));
  assert.equal(figure(await page.textContent("#delay")), Math.round(row.delay));
  assert.equal(await page.textContent("#on-time"), `${(100 * row.on_time_share).toFixed(1)}%`);
  return row;
}

test("a plan is chosen by button, keyboard or pointer", () =>
  visit(europe, desk, async (page) => {
    await page.getByRole("button", { name: "Cheapest" }).click();
    assert.equal((await shown(page)).plan, "1");
    await page.press("#front", "ArrowLeft");
    assert.equal((await shown(page)).plan, "2");
    await page.hover("#front", { position: { x: 70, y: 5 } });
    const pointed = await shown(page);
    assert.ok(Number(pointed.plan) > front.length / 2);
    await page.hover("h1");
    assert.equal((await shown(page)).plan, "2");
    await page.click("#front", { position: { x: 70, y: 5 } });
    await page.hover("h1");
    assert.equal(await shown(page), pointed);
  }));

test("the slider sets a delay limit or a budget", () =>
  visit(europe, desk, async (page) => {
    await page.fill("#limit-slider", "400");
    const limit = Number(await page.inputValue("#limit-value"));
    assert.equal(await shown(page), front.find((row) => row.delay <= limit));
    await page.selectOption("#limit-kind", "cost");
    await page.fill("#limit-slider", "700");
    const budget = Number(await page.inputValue("#limit-value"));
    assert.equal(await shown(page), front.findLast((row) => row.cost <= budget));
    await page.fill("#limit-value", "1");
    assert.match(await page.textContent("#limit-note"), /No plan meets/);
  }));

test("the map shows the flows of the chosen plan and period", () =>
  visit(europe, desk, async (page) => {
    const flows = rows(path.join(europe, "flows.csv"));
    for (const period of ["2029", "2027"]) {
      await page.getByRole("button", { name: period }).click();
      const [{ plan }, wanted] = [await shown(page), new Map()];
      for (const { from, to, quantity } of flows.filter((flow) => flow.plan === plan && flow.period === period)) {
        wanted.set(`${from} to ${to}`, (wanted.get(`${from} to ${to}`) ?? 0) + Number(quantity));
      }
      const drawn = await page.locator("#map .forward title, #map .return title").allTextContents();
      assert.equal(drawn.length, wanted.size);
      for (const [, link, units] of drawn.map((title) => title.match(/(.*): (.*) units/))) {
        assert.ok(Math.abs(figure(units) - wanted.get(link)) <= 0.51, link);
      }
    }
  }));

test("two plans stand side by side", () =>
  visit(europe, desk, async (page) => {
    await page.getByRole("button", { name: "Fastest" }).click();
    await page.click("#hold");
    await page.getByRole("button", { name: "Cheapest" }).click();
    const cells = (await page.locator("#comparison tbody tr:first-child td").allTextContents()).slice(1).map(figure);
    assert.deepEqual(cells, [front.at(-1).cost, front[0].cost, front[0].cost - front.at(-1).cost].map(Math.round));
    assert.ok((await page.locator("#differences tbody tr").count()) > 0);
    assert.match(await page.textContent("#regret-summary"), /period 2027/);
  }));

test("the map follows the scenario, and the timeline has the closings", () => {
  const run = explore("instances/relocation", "relocation");
  const flows = rows(path.join(run, "flows.csv")).filter((flow) => flow.plan === "1" && flow.period === "2030");
  return visit(run, desk, async (page) => {
    await page.getByRole("button", { name: "Cheapest" }).click();
    await page.getByRole("button", { name: "2030" }).click();
    for (const scenario of ["Slump", "Eastern boom"]) {
      await page.selectOption("#scenario", { label: scenario });
      const titles = await page.locator("#map .forward title, #map .return title").allTextContents();
      const drawn = titles.reduce((sum, title) => sum + figure(title.match(/: (.*) units/)[1]), 0);
      const wanted = flows.filter((flow) => flow.scenario === scenario).reduce((sum, flow) => sum + Number(flow.quantity), 0);
      assert.ok(Math.abs(drawn - wanted) <= titles.length / 2, scenario);
    }
    assert.match(await page.textContent("#timeline"), /close/);
  });
});

test("a CO2 run shows CO2, and the map names the modes", () => {
  const run = explore("instances/batteries", "batteries", ["--objective", "co2"]);
  return visit(run, desk, async (page) => {
    await page.getByRole("button", { name: "Cleanest" }).click();
    assert.equal(figure(await page.textContent("#delay")), Math.round(rows(path.join(run, "front.csv")).at(-1).co2));
    assert.match(await page.textContent("#map"), /rail/);
  });
});

test("it fits a phone", () =>
  visit(europe, { width: 360, height: 740 }, async (page) => {
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360));
  }));

test("without coordinates there is a tier diagram, and odd names stay text", () => {
  const [instance, name] = [path.join(folder, "odd"), "</script><b>R&D 東京 =1+1"];
  fs.cpSync("instances/tiny", instance, { recursive: true });
  for (const file of ["sites.csv", "lanes.csv"].map((table) => path.join(instance, table))) {
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replaceAll("North", name));
  }
  return visit(explore(instance, "odd-run"), desk, async (page) => {
    await page.getByRole("button", { name: "Fastest" }).click();
    assert.ok((await page.textContent("#timeline")).includes(name) && (await page.textContent("#map")).includes("distribution"));
    assert.equal(await page.locator("b").count(), 0);
  });
});
