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

/** Runs a command, and gives the folder that it writes. */
function loopfront(name, ...words) {
  const run = path.join(folder, name);
  execFileSync(process.env.LOOPFRONT, [...words, "--out", run, "--quiet"]);
  return run;
}

const explore = (instance, name, flags = []) => loopfront(name, "explore", instance, "--generations", "3", ...flags);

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
const europe = explore("instances/europe", "europe", ["--baseline", "instances/europe-today.csv"]);
const front = rows(path.join(europe, "front.csv"));
const desk = { width: 1400, height: 900 };
const phone = { width: 360, height: 740 };
const tiny = explore("instances/tiny", "tiny");

const card = (page, topic) => page.locator(`[data-topic="${topic}"]`);
const cells = (within) => within.locator("tbody tr").evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));

/** The middle of a site's mark on the map. */
async function markOf(page, name) {
  const box = await page.locator("#marks > *").filter({ hasText: `${name} (` }).boundingBox();
  return [box.x + box.width / 2, box.y + box.height / 2];
}

/** The row of front.csv that the page shows, after checking its figures against it. */
async function shown(page) {
  const row = front[Number((await page.textContent("#plan-name")).match(/\(plan (\d+)\)/)[1]) - 1];
  assert.equal(figure(await page.textContent("#cost")), Math.round(row.cost));
  assert.equal(figure(await page.textContent("#delay")), Math.round(row.delay));
  assert.equal(await page.textContent("#on-time"), `${(100 * row.deliveries_on_time_share).toFixed(1)}%`);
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
    const [costs, , shares] = await cells(page.locator("#comparison"));
    assert.deepEqual(costs.slice(1).map(figure), [front.at(-1).cost, front[0].cost, front[0].cost - front.at(-1).cost].map(Math.round));
    assert.ok((await page.locator("#differences tbody tr").count()) > 0);
    assert.match(shares[3], / points$/);
    const names = await page.locator("#other option").allTextContents();
    assert.ok(names.length < 20 && names.slice(1).every((name) => /\d DCs, [\d.]+ M/.test(name)), names.join());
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

test("the page draws the loop, with the share that is collected", () =>
  visit(explore("instances/remanufacturing", "remanufacturing", []), desk, async (page) => {
    assert.match(decodeURIComponent(await page.getAttribute("#loop", "src")), /of the returns are collected/);
    assert.ok(await page.locator("#loop").evaluate((picture) => picture.naturalWidth > 0));
  }));

test("months are picked from a list, and stock is drawn over time", () =>
  visit(loopfront("crates", "explore", "instances/crates", "--generations", "1"), phone, async (page) => {
    await page.locator("select", { hasText: "Jul 2027" }).first().selectOption("Jul 2027");
    assert.ok((await page.getByText("The network in period Jul 2027").count()) > 0);
    assert.equal((await cells(card(page, "Seasons"))).length, 12);
    await card(page, "Stock").locator(".plot .x-tick").first().waitFor();
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360));
  }));

test("the first screen has the decision, the saving, the chart and the map", () =>
  visit(europe, desk, async (page) => {
    const advice = await page.textContent("#advice");
    assert.ok(advice.includes(await page.textContent("#plan-name")));
    assert.match(advice, /At equal service/i);
    assert.match(await page.textContent("#front"), /Today/);
    for (const id of ["#front", "#map"]) {
      const { y, height } = await page.locator(id).boundingBox();
      assert.ok(y + height <= desk.height, id);
    }
  }));

test("an axis and a limit count the share on time", () =>
  visit(europe, desk, async (page) => {
    await page.selectOption("#limit-kind", "onTime");
    await page.fill("#limit-value", "80");
    assert.equal(await shown(page), front.find((row) => row.deliveries_on_time_share >= 0.8));
    assert.ok((await page.locator("#front .x-tick").allTextContents()).every((tick) => tick.endsWith("%")));
  }));

test("the map zooms and pans, and the busiest sites have their names", () =>
  visit(europe, desk, async (page) => {
    const titles = await page.locator("#marks title").allTextContents();
    const loads = titles.map((title) => title.match(/(.*) \(.* handles (.*) units/)).sort((a, b) => figure(b[2]) - figure(a[2]));
    const busiest = loads.slice(0, 8).map((load) => load[1]);
    const names = await page.locator("#names text").allTextContents();
    assert.deepEqual(busiest.filter((name) => !names.includes(name)), []);
    assert.ok(names.includes("Milan DC"));

    const apart = async () => Math.abs((await markOf(page, busiest[0]))[0] - (await markOf(page, busiest[1]))[0]);
    const whole = await apart();
    await page.click("#zoom-in");
    assert.ok((await apart()) > 1.3 * whole);
    const [x, y] = await markOf(page, "Milan DC");
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.mouse.move(x + 30, y - 20);
    await page.mouse.up();
    assert.deepEqual((await markOf(page, "Milan DC")).map((own, axis) => Math.round(own - [x, y][axis])), [30, -20]);
    assert.ok(await page.isHidden("#place"));
    await page.click("#zoom-reset");
    assert.equal(await apart(), whole);
    await page.mouse.click(...(await markOf(page, "Milan DC")));
    assert.match(await page.textContent("#place"), /^Milan DC.*It handles/);
  }));

test("a search tells who serves a customer, and how late", () =>
  visit(tiny, desk, async (page) => {
    await page.getByRole("button", { name: "Cheapest" }).click();
    await page.fill("#search", "por");
    assert.match(await page.textContent("#place"), /gets goods from North. All of these deliveries are late, by up to 3 days/);
    assert.deepEqual((await cells(page.locator("#place")))[0], ["From North", "20", "5", "3"]);
    await page.click("#place [data-site]");
    assert.match(await page.textContent("#place h2"), /^North/);
    await page.fill("#search", "nowhere");
    assert.match(await page.textContent("#matches"), /No customer or site/);
  }));

test("cash follows the plan, and what was asked is on the page", () => {
  const run = explore("instances/tiny", "asked", ["--scale", "transport=2"]);
  loopfront("asked", "why", run, "--plan", "1");
  loopfront("asked", "sweep", run, "--count", "dc=1..2");
  return visit(run, desk, async (page) => {
    assert.match(await page.textContent("h1"), /what if: transport.* × 2/);
    for (const [name, investment] of [["Cheapest", "100"], ["Fastest", "250"]]) {
      await page.getByRole("button", { name }).click();
      assert.equal((await cells(card(page, "Cash")))[0][1], investment);
    }
    assert.deepEqual((await cells(card(page, "Why"))).map((row) => row[1]), ["Opens it", "Leaves it out"]);
    await page.waitForSelector(".plot .x-tick");
    assert.ok((await card(page, "Sweep").locator(".plot").first().locator(".x-tick").count()) >= 3);
  });
});

test("a picked plan keeps its number, and stands on the whole front", () =>
  visit(loopfront("picked", "pick", europe, "--plan", "40"), desk, async (page) => {
    assert.equal((await shown(page)).plan, "40");
    assert.match(await page.textContent("#front"), /Chosen.*Recommended.*Fastest/);
  }));

test("a single plan has axes with several ticks", () =>
  visit(explore("instances/tiny", "single", ["--close", "South"]), phone, async (page) => {
    for (const axis of ["x", "y"]) assert.ok(new Set(await page.locator(`#front .${axis}-tick`).allTextContents()).size >= 3);
  }));

test("it fits a phone, and no box hides a part of itself", async () => {
  for (const run of [europe, path.join(folder, "relocation"), path.join(folder, "asked")]) {
    await visit(run, phone, async (page) => {
      const cut = await page.evaluate(() => {
        const hides = (box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1;
        const clips = (box) => box.ownerDocument.defaultView.getComputedStyle(box).overflow !== "visible";
        return [...document.querySelectorAll("section, div, table")].filter((box) => hides(box) && clips(box)).map((box) => box.id);
      });
      assert.deepEqual(cut, []);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360), run);
    });
  }
});

test("without coordinates there is a tier diagram, and odd names stay text", () => {
  const [instance, name] = [path.join(folder, "odd"), "</script><b>R&D 東京 =1+1"];
  fs.cpSync("instances/tiny", instance, { recursive: true });
  for (const file of ["sites.csv", "lanes.csv"].map((table) => path.join(instance, table))) {
    fs.writeFileSync(file, fs.readFileSync(file, "utf8").replaceAll("North", name));
  }
  const run = explore(instance, "odd-run", ["--scale", "demand=2"]);
  loopfront("odd-run", "why", run);
  loopfront("odd-run", "sweep", run, "--count", "dc");
  return visit(run, desk, async (page) => {
    await page.getByRole("button", { name: "Fastest" }).click();
    await page.fill("#search", "<b>");
    for (const part of [page.locator("#place h2"), card(page, "Why")]) assert.ok((await part.textContent()).includes(name));
    assert.ok((await page.textContent("#timeline")).includes(name) && (await page.textContent("#map")).includes("distribution"));
    assert.equal(await page.locator("b").count(), 0);
  });
});

test("no table runs out of its card at any width of a laptop", async () => {
  for (const run of [europe, path.join(folder, "relocation"), path.join(folder, "asked")]) {
    await visit(run, desk, async (page) => {
      for (const width of [1440, 1280, 1100, 1024, 910]) {
        await page.setViewportSize({ width, height: 900 });
        await page.waitForFunction(() =>
          [...document.querySelectorAll("table")].every((table) => table.getBoundingClientRect().right <= table.closest(".card").getBoundingClientRect().right - 10),
        undefined, { timeout: 5000 });
      }
    });
  }
});

test("limits hold together, as people type them, until one is dropped", () =>
  visit(europe, desk, async (page) => {
    const limit = async (kind, text) => {
      await page.selectOption("#limit-kind", kind);
      await page.fill("#limit-value", text);
    };
    const millions = Math.ceil(front[front.length >> 1].cost / 1e5) / 10;
    for (const text of [`${millions}M`, `€ ${(millions * 1e6).toLocaleString("en")}`, `${Math.round(millions * 1000)} k`]) {
      await limit("cost", text);
      assert.equal(await shown(page), front.findLast((row) => row.cost <= millions * 1e6), text);
    }
    await limit("delay", String(Math.ceil(front.at(-1).delay)));
    assert.match(await page.textContent("#limit-note"), /No plan meets all these limits.*a cost of at most/);
    await page.getByRole("button", { name: /^A cost of at most/ }).click();
    assert.match(await page.textContent("#limit-note"), /^The cheapest/);
    await page.fill("#limit-value", "soon");
    assert.match(await page.textContent("#limit-note"), /is no figure/);

    const printed = (row) => (100 * row.deliveries_on_time_share).toFixed(1);
    const roundedUp = front.find((row) => printed(row) / 100 > row.deliveries_on_time_share && row.deliveries_on_time_share > 0.7);
    await limit("onTime", `${printed(roundedUp)}%`);
    const met = await shown(page);
    assert.ok(Number(met.plan) <= Number(roundedUp.plan) && Number(printed(met)) >= Number(printed(roundedUp)));
    await page.hover("#front", { position: { x: 70, y: 5 } });
    assert.equal(await shown(page), met);
  }));

test("after Back, the controls and the figures agree", () =>
  visit(path.join(folder, "relocation"), desk, async (page) => {
    await page.selectOption("#scenario", { label: "Slump" });
    await page.selectOption("#limit-kind", "cost");
    await page.fill("#limit-value", "1");
    await page.goto("about:blank");
    await page.goBack();
    const scenario = await page.locator("#scenario option:checked").textContent();
    assert.ok((await page.textContent("#map-title")).includes(scenario));
    assert.equal((await page.inputValue("#limit-value")) === "1", /No plan meets/.test(await page.textContent("#limit-note")));
  }));

test("today stands beside a plan", () =>
  visit(europe, desk, async (page) => {
    const [[, , , today]] = await cells(card(page, "Today"));
    await page.selectOption("#other", { label: "Today's network" });
    const [costs] = await cells(page.locator("#comparison"));
    assert.deepEqual(costs.slice(1, 3).map(figure), [figure(today), (await shown(page)).cost].map(Math.round));
    assert.match(await page.textContent("#differences"), /not open/);
  }));

test("a far today does not flatten the front, and a kept site says why it is kept", () => {
  const instance = path.join(folder, "dear");
  fs.cpSync("instances/tiny", instance, { recursive: true });
  const sites = ["site,role,status,operating_cost,close_cost,scrap_rate,scrap_cost", "Works,plant,open", "North,distribution,open,10,500", "South,distribution,,90", "Depot,collection,open,,,0.5,2", "Palace,distribution,open,90000,40"];
  fs.writeFileSync(path.join(instance, "sites.csv"), sites.join("\n"));
  return visit(explore(instance, "dear-run"), desk, async (page) => {
    const height = async () => (await page.locator("#front g.plans").boundingBox()).height;
    assert.ok((await height()) > 250);
    assert.match(await page.textContent("#front"), /Today \(off the chart\)/);
    assert.match(await page.textContent("#front-legend"), /at a cost of 90,/);
    await page.check("#far");
    assert.ok((await height()) < 50);
    assert.deepEqual(await cells(page.locator("#timeline table", { hasText: "Closing cost" })), [["Palace", "close", "40"]]);
    for (const [site, reason] of [["North", /handles .* units.*kept because closing it would cost 500/], ["Works", /no plan may close it/], ["Palace", /This plan closes it/]]) {
      await page.fill("#search", site);
      assert.match(await page.textContent("#place"), reason);
    }
  });
});

test("the wheel scrolls the page, and zooms the map only with Ctrl", () =>
  visit(europe, desk, async (page) => {
    await page.hover("#map");
    await page.mouse.wheel(0, 60);
    await page.waitForFunction(() => scrollY > 0);
    await page.mouse.wheel(0, -200);
    await page.waitForFunction(() => scrollY === 0);
    assert.equal(await page.locator("#map.zoomed").count(), 0);
    await page.keyboard.down("Control");
    await page.mouse.wheel(0, -200);
    await page.waitForSelector("#map.zoomed");
  }));

/** The European example, with dirty short lanes and clean long ones. */
function withCo2() {
  const instance = path.join(folder, "modes");
  fs.cpSync("instances/europe", instance, { recursive: true });
  const rates = rows(path.join(instance, "rates.csv")).flatMap((rate) => [
    { ...rate, mode: "truck", co2_per_km: 0.06 },
    { ...rate, mode: "rail", co2_per_km: 0.01, cost_per_km: 1.3 * rate.cost_per_km, speed: rate.speed && 0.7 * rate.speed },
  ]);
  fs.writeFileSync(path.join(instance, "rates.csv"), [Object.keys(rates[0]), ...rates.map(Object.values)].join("\n"));
  return instance;
}

const modes = withCo2();
const surface = loopfront("surface", "explore", modes, "--objective", "delay,co2", "--evaluations", "3000", "--max-plans", "300");
const figures = (page) => Promise.all(["#cost", "#delay", "#co2"].map(async (id) => figure(await page.textContent(id))));

function picked(...flags) {
  const [row] = rows(path.join(loopfront("blend", "pick", surface, ...flags.map(String)), "front.csv"));
  return [row.cost, row.delay, row.co2].map(Math.round);
}

test("on a surface, limits give the very blend that the command picks", () =>
  visit(surface, desk, async (page) => {
    const limit = async (kind, text) => {
      await page.selectOption("#limit-kind", kind);
      await page.fill("#limit-value", String(text));
    };
    const [cost, delay, co2] = await figures(page);
    await limit("delay", delay + 1000);
    await limit("co2", co2 - 1000);
    assert.deepEqual(await figures(page), picked("--max-delay", delay + 1000, "--max-co2", co2 - 1000));
    assert.match(await page.textContent("#plan-name"), /^A blend of plans/);
    assert.match(await page.textContent("#gap"), /%$/);

    await page.getByRole("button", { name: "Recommended" }).click();
    await limit("onTime", "70%");
    await limit("cost", Math.round(1.1 * cost));
    await page.selectOption("#goal", "co2");
    assert.deepEqual(await figures(page), picked("--on-time", "70%", "--budget", Math.round(1.1 * cost), "--minimise", "co2"));
    await limit("co2", 1);
    assert.match(await page.textContent("#limit-note"), /No plan meets all these limits.*CO2 of at most [\d,]+ \([\d,]+ more\)/);
  }));

test("the decision map has its caps, and the slider moves the map and the tables", () =>
  visit(surface, desk, async (page) => {
    assert.equal(await page.locator("#front .contour").count(), 5);
    const [before, map] = [await figures(page), await page.innerHTML("#map")];
    await page.fill("#cap-slider", "30");
    const cap = figure(await page.textContent("#cap-value"));
    const [cost, , co2] = await figures(page);
    assert.ok(cost > before[0] && co2 < before[2] && Math.abs(co2 - cap) <= 1);
    assert.notEqual(await page.innerHTML("#map"), map);
    assert.equal(await page.locator("#front .capped").count(), 1);
    const speeds = await cells(card(page, "Speed"));
    assert.ok(speeds.length > 1 && speeds.every((row) => figure(row[2]) <= cap + 1));

    await page.getByRole("button", { name: "Recommended" }).click();
    const [first] = await cells(card(page, "Abatement"));
    assert.ok(Math.abs(figure(first[2]) - picked("--max-delay", before[1] + 0.5)[0]) < 1e-5 * cost);
    await page.press("#front", "ArrowLeft");
    assert.ok((await figures(page))[1] < before[1]);
    await page.click("#front", { position: { x: 400, y: 300 } });
    assert.ok((await figures(page))[1] > before[1]);
  }));

test("its axes can be swapped, and it fits a phone", () =>
  visit(surface, phone, async (page) => {
    for (const [name, capped] of [["CO2", /^Total delay/], ["CO2 and delay", /^Total cost/], ["% on time", /^CO2/]]) {
      await page.getByRole("button", { name, exact: true }).click();
      assert.match(await page.textContent("#cap-name"), capped);
      assert.ok((await page.locator("#front .contour").count()) > 2);
      assert.doesNotMatch(await page.innerHTML("#front"), /NaN/);
    }
    assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= 360));
  }));

test("a plan that was picked from a surface stands on its map", () =>
  visit(loopfront("blend", "pick", surface, "--on-time", "70%", "--minimise", "co2"), desk, async (page) => {
    assert.equal(await page.locator("#front .contour").count(), 5);
    assert.ok(await page.isHidden("#cap"));
  }));

test("a run against delay shows its CO2 too", () => {
  const run = loopfront("modes-run", "explore", modes, "--generations", "1", "--baseline", "instances/europe-today.csv");
  return visit(run, desk, async (page) => {
    await page.getByRole("button", { name: "Cheapest" }).click();
    assert.equal(figure(await page.textContent("#co2")), Math.round(rows(path.join(run, "front.csv"))[0].co2));
    assert.match((await cells(page.locator("#comparison")))[2][0], /^CO2/);
  });
});

test("a far plant stands at the edge with an arrow, and does not shrink the map", async () => {
  const instance = path.join(folder, "far");
  fs.cpSync("instances/europe", instance, { recursive: true });
  const sites = rows(path.join(instance, "sites.csv"));
  const blank = Object.fromEntries(Object.keys(sites[0]).map((name) => [name, ""]));
  sites.push({ ...blank, site: "Shenzhen works", role: "plant", status: "open", latitude: 22.5, longitude: 114.1 });
  fs.writeFileSync(path.join(instance, "sites.csv"), [Object.keys(blank), ...sites.map(Object.values)].join("\n"));
  const run = loopfront("far-run", "explore", instance, "--generations", "1");
  const land = (page) => page.getAttribute("#map .land", "d");
  let usual;
  await visit(europe, desk, async (page) => {
    usual = await land(page);
    assert.equal(await page.locator("#map .pointer").count(), 0);
  });
  await visit(run, desk, async (page) => {
    assert.ok((await land(page)) === usual);
    assert.equal(await page.locator("#map .pointer").count(), 1);
    assert.match(await page.textContent("#names"), /Shenzhen works, [89]\d00 km/);
  });
  assert.match(fs.readFileSync(path.join(loopfront("far-plan", "pick", run), "map.svg"), "utf8"), /Shenzhen works, [89]\d00 km/);
});
