// Alarms and trends.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Plc, counts, eventually, shows } from "./support.js";

test("alarms are acknowledged as they are shown, shelved and unshelved", async (t) => {
  const plc = await Plc.start(t, "workshop");
  const tab = await plc.open({ hash: "alarms" });
  const { main, banner } = tab;
  const [leak, full] = ["leaks", "The tank is full"].map((hasText) => main.getByRole("listitem").filter({ hasText }));
  plc.ctl("set", "Level", "95");
  plc.ctl("set", "Leak", "TRUE");
  await shows(banner, /leaks.*2 alarms 2 new/);
  await shows(full, /at 95/);

  await main.getByLabel("Priorities").selectOption("High and above");
  await tab.button("Acknowledge all shown").click();
  await shows(leak, /Active, acknowledged/);
  await shows(banner, /The tank is full.*2 alarms 1 new/);
  await main.getByLabel("Priorities").selectOption("All priorities");
  plc.ctl("set", "Level", "50");
  await shows(full, /Cleared, unacknowledged/);
  await tab.button("Acknowledge", banner).click();
  await counts(full, 0);

  await tab.button("Shelve", leak).click();
  await tab.dialog.getByLabel("For").selectOption("8 h");
  await tab.answer("Shelve");
  await shows(leak, /Active, shelved until/);
  await shows(banner, "No alarms1 shelved");
  await tab.button("Unshelve", leak).click();
  await shows(banner, /leaks.*Active, unacknowledged/);

  await main.getByRole("link", { name: "History" }).click();
  const events = main.getByRole("row").filter({ hasText: "leaks" }).locator("td:nth-child(3)");
  await eventually(async () =>
    assert.deepEqual(await events.allTextContents(), ["Unshelved", "Shelved", "Acknowledged", "Active"]),
  );
  // The browser is in another zone than the PLC, which is in that of this process.
  const shown = await main.locator("td.time").first().textContent();
  assert.ok(Math.abs(Date.parse(shown.replace(" ", "T")) - Date.now()) < 15 * 60_000, shown);
});

test("an alarm that the disk does not have yet is marked", async (t) => {
  const plc = await Plc.start(t, "workshop");
  const tab = await plc.open({ hash: "alarms" });
  let isFull = true;
  // The server's own tests fill the disk. Here, only its word for that is put in.
  await tab.page.routeWebSocket(/stream/, (socket) =>
    socket
      .connectToServer()
      .onMessage((text) => socket.send(isFull ? text.replaceAll('"saved":true', '"saved":false') : text)),
  );
  await tab.page.reload();
  plc.ctl("set", "Leak", "TRUE");
  await counts(tab.page.getByText("Unsaved"), 2);
  isFull = false;
  await tab.button("Acknowledge", tab.banner).click();
  await counts(tab.page.getByText("Unsaved"), 0);
});

test("a trend has steps and gaps, and zooms and pans by mouse, wheel, keys and fingers", async (t) => {
  const plc = await Plc.start(t, "workshop");
  const tab = await plc.open({ hash: "trends?name=Level&name=Run&span=600000", hasTouch: true });
  const { page, main } = tab;
  const trace = (name, shape) =>
    eventually(async () => assert.match(await main.locator(`[data-name="${name}"] .trace`).getAttribute("d"), shape));
  await trace("Run", /^M[\d.]+ 26H/);
  plc.ctl("set", "Run", "TRUE");
  await trace("Run", /H([\d.]+)L\1 8H/);
  plc.ctl("stop");
  await counts(main.locator(".lane").first().locator(".gaps rect"), 2);
  plc.ctl("start");
  await trace("Level", /^M.*M/);

  /** The stretch that is shown, as its link to the CSV has it. */
  const period = async () => {
    const query = new URL(await main.getByRole("link", { name: "CSV" }).getAttribute("href"), plc.address).searchParams;
    return { to: Number(query.get("to")), span: query.get("to") - query.get("from") };
  };
  const after = async (act, check) => {
    const before = await period();
    await act();
    await eventually(async () => {
      const { span, to } = await period();
      assert.ok(check(span / before.span, to - before.to), JSON.stringify({ before, span, to }));
    });
  };
  const { x, y, width } = await main.locator(".lane .ground").first().boundingBox();
  const at = (share) => ({ x: x + share * width, y: y + 30 });
  const drag = async (from, to) => {
    await page.mouse.move(at(from).x, y + 30);
    await page.mouse.down();
    await page.mouse.move(at(to).x, y + 30, { steps: 3 });
    await page.mouse.up();
  };
  const input = await page.context().newCDPSession(page);
  const touch = async (...stages) => {
    for (const [nth, shares] of stages.entries()) {
      const touchPoints = shares.map((share, id) => ({ ...at(share), id }));
      await input.send("Input.dispatchTouchEvent", { type: nth ? "touchMove" : "touchStart", touchPoints });
    }
    await input.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  };

  await after(
    () => drag(0.25, 0.75),
    (factor) => Math.abs(factor - 0.5) < 0.02,
  );
  await counts(main.getByRole("button", { name: "Live", pressed: false }), 1);
  await after(
    () => page.mouse.wheel(0, -200),
    (factor) => factor < 0.9,
  );
  await after(
    () => page.keyboard.press("Shift+ArrowLeft"),
    (factor, shift) => factor === 1 && shift < 0,
  );
  await after(
    () => touch([0.3], [0.4], [0.6]),
    (factor, shift) => factor === 1 && shift < 0,
  );
  await after(
    () => touch([0.45, 0.55], [0.4, 0.6], [0.3, 0.7]),
    (factor) => factor < 0.5,
  );

  const zoomed = await period();
  await page.waitForURL(new RegExp(`span=${zoomed.span}&to=${zoomed.to}`));
  await page.reload();
  assert.deepEqual(await period(), zoomed);
  await tab.button("Live").click();
  await after(
    () => {},
    (factor, shift) => factor === 1 && shift > 0,
  );
  await shows(main.locator(".key b").last(), "TRUE");
});

test("a trend that notes its address just as the user leaves does not take the user back", async (t) => {
  const plc = await Plc.start(t, "workshop");
  const tab = await plc.open({ hash: "trends?name=Level" });
  const timers = await tab.main.getByRole("checkbox", { name: "One scale" }).evaluate((box) => {
    const [later, due] = [window.setTimeout, []];
    window.setTimeout = (act) => due.push(act);
    box.click();
    window.setTimeout = later;
    // They come before the page has heard of the new address.
    location.hash = "#/variables";
    due.forEach((act) => act());
    return due.length;
  });
  assert.ok(timers > 0);
  assert.equal(await tab.page.evaluate(() => location.hash), "#/variables");
  await shows(tab.main.getByRole("heading", { level: 1 }), "Variables");
});
