// The page, worked in Chromium as a user would work it.
"use strict";

const assert = require("node:assert/strict");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const { after, test } = require("node:test");
const { Site, excuse, launchBrowser } = require("./support.js");

const MARKUP = "<img src=x onerror=a()>";
const CLERK_DEVICES = ["attach 00C 3505 *", "attach 00E 1403 paper.txt", "attach 01F 3215 noprompt"];

const DIVIDER = `\
DIVIDER  CSECT
         USING DIVIDER,15
         LA    5,42
         SR    4,4
         LA    6,7
         SR    6,6
         DR    4,6
         XDECO 5,LINE
         XPRNT LINE,12
         SR    15,15
         BR    14
LINE     DS    CL12
         END
`;

let browser;
after(async () => (await browser)?.close());

function scenario(name, body) {
    test(name, { skip: excuse() }, async () => {
        const site = new Site(await (browser ??= launchBrowser()));
        try {
            await body(site);
        } finally {
            await site.close();
        }
    });
}

function commands(...lines) {
    return lines.flatMap((line) => ["-e", line]);
}

async function download(site, button) {
    const [file] = await Promise.all([site.page.waitForEvent("download"), site.press(button)]);
    return fs.readFileSync(await file.path(), "latin1");
}

async function drop(site, unit, name, text) {
    const dataTransfer = await site.page.evaluateHandle(([fileName, contents]) => {
        const transfer = new globalThis.DataTransfer();
        transfer.items.add(new File([contents], fileName));
        return transfer;
    }, [name, text]);
    await site.page.getByRole("region", { name: unit }).dispatchEvent("drop", { dataTransfer });
}

async function assertFitsAndIsLabelled({ page }) {
    const faults = await page.evaluate(() => {
        const { document, innerWidth, innerHeight } = globalThis;
        return [...document.querySelectorAll("button, input, select, textarea, [role=slider]")]
            .filter((control) => control.checkVisibility() && !control.closest(".floor, .disassembly"))
            .filter((control) => {
                const box = control.getBoundingClientRect();
                return !(control.ariaLabel || control.textContent) || box.left < 0 || box.top < 0
                    || box.right > innerWidth || box.bottom > innerHeight;
            }).map((control) => control.outerHTML);
    });
    assert.deepEqual(faults, []);
}

scenario("a deck is loaded with the dials, talks, prints, and replays", async (site) => {
    const page = await site.open("console", "--machine", "s360", "--clock", "virtual", "--record", "journal",
        "--report", "first.json", ...commands(...CLERK_DEVICES, `attach 51A 3505 ${site.assemble("tests/web/clerk.asm")}`));
    await site.seeLight("Manual", "on");
    await site.enter("Devices");
    await drop(site, "Card reader 00C", `${MARKUP}.txt`, `A1 ${MARKUP}\nSECOND (CARD)\n`);
    await site.see(".medium", `${MARKUP}.txt`);
    await site.press("Cards of Card reader 00C");
    await site.see(".card-text", `A1 ${MARKUP}`);
    const holes = await page.locator(".hole").evaluateAll((all) => all.map((hole) => hole.dataset.hole));
    assert.deepEqual(holes.slice(0, 6), ["1:12", "1:1", "2:1", "4:12", "4:8", "4:4"]);

    await site.enter("Panel");
    const dial = (digit) => page.getByRole("slider", { name: `Load unit digit ${digit}` });
    await dial(1).press("7");
    await site.press("Load");
    await site.see(page.getByRole("alert"), /7/);
    await dial(1).press("5");
    await dial(2).press("Home");
    await dial(2).click();
    await dial(3).press("a");
    await site.press("Load");
    await site.see(page.getByRole("log"), "NAME?");
    await site.seeLight("Wait", "on");
    await site.seeLight("Manual", "off");
    await site.type("Typewriter 01F input", "\"; quit ${HOME} <b>");
    await site.seeActivity("disabled wait");
    await site.seeLamps("PSW 32–63", /000ABC$/);

    await page.reload();
    await site.see(page.getByRole("log"), "NAME? \"; quit ${HOME} <b>\nHELLO \"; quit ${HOME} <b>");
    assert.equal(await dial(3).getAttribute("aria-valuetext"), "A");
    await site.enter("Devices");
    await site.press("Paper of Printer 00E");
    await site.see(page.getByRole("region", { name: "Page 2" }), `A1 ${MARKUP}`);
    const strikes = page.getByRole("region", { name: "Page 1" }).locator("div").first().locator("span");
    assert.deepEqual(await strikes.allTextContents(), ["HELLO \"; quit ${HOME} <b>", "_____"]);
    assert.equal(await page.locator("main img, main b:not(.graph b, h2 b)").count(), 0);
    assert.equal(await download(site, "Save as text"), site.read("paper.txt"));
    const pdf = await download(site, "Save as PDF");
    assert.match(pdf, /^%PDF-1\.4\n[^]*\/Count 2 [^]*\(SECOND \\050CARD\\051\) Tj/);
    assert.ok(pdf.startsWith("xref", Number(/startxref\n(\d+)/.exec(pdf)[1])));
    await assertFitsAndIsLabelled(site);

    await site.enter("Panel");
    page.once("dialog", (dialog) => dialog.accept());
    await site.press("Emergency pull");
    assert.deepEqual(await site.exit, [0, null]);
    await site.seeActivity("not connected");
    assert.match(site.ferrite("console", "--batch", "--replay", "journal", "--report", "second.json"), /HELLO "; quit/);
    assert.equal(JSON.parse(site.read("second.json")).state_hash, JSON.parse(site.read("first.json")).state_hash);
});

scenario("a 3270 holds a dialogue", async (site) => {
    const page = await site.open("console", ...commands("attach 0C0 3270",
        `attach 00C 3505 ${site.assemble("examples/display/calculator.asm")}`, "ipl 00C"));
    await site.enter("Terminals");
    const screen = page.getByRole("application", { name: "Display 0C0" });
    await site.see(screen, "FERRITE CALCULATOR");
    await screen.focus();
    await page.keyboard.type("129");
    await page.keyboard.press("Backspace");
    await page.keyboard.press("Tab");
    await page.keyboard.type("30");
    await site.see(".indicators", "005/018");
    await page.keyboard.press("Enter");
    await site.see(screen, /The sum is\s+42/);
    const colour = (text) => screen.getByText(text).evaluate((run) => globalThis.getComputedStyle(run).color);
    assert.notEqual(await colour("First number"), await colour(/^12\s*$/));
    await assertFitsAndIsLabelled(site);
    await page.keyboard.press("Escape");
    assert.equal(await page.locator(":focus").textContent(), "PF1");
    await site.press("PF3");
    await site.see(screen, "Goodbye");
});

scenario("System/370's panel stores, displays, steps and compares", async (site) => {
    const page = await site.open("console", "-e", "set m404=47F00400");
    await site.type("Address, in hexadecimal", "400");
    await site.type("Data, in hexadecimal", "41101000");
    await page.getByRole("switch", { name: "Data 31", exact: true }).press("Space"); // LA 1,1(,1)
    await site.press("Store");
    await site.seeLamps("Display", "41101001");
    await site.press("Set IC");
    await site.seeLamps("Instruction", "41101001");
    const rate = page.getByRole("slider", { name: "Rate" });
    await rate.click();
    await site.seeLight("Test", "on");
    await site.press("Start");
    await site.seeLamps("General register", "00000001");
    await rate.click();
    await site.seeLight("Test", "off");

    await site.press("Start");
    await site.seeLight("System", "on");
    await page.waitForFunction(() => [...globalThis.document.querySelectorAll(".processor .lamp")]
        .map((lamp) => Number(lamp.style.getPropertyValue("--glow"))).some((glow) => glow > 0.2 && glow < 0.9));
    await site.see(".graph", /\d (thousand|million|billion)/);
    await page.getByRole("slider", { name: "Address compare" }).click();
    await site.seeActivity("stopped");
    await site.seeLamps("PSW 32–63", /000400$/);
    await assertFitsAndIsLabelled(site);
});

scenario("the NSSC-II's test equipment writes and reads a halfword", async (site) => {
    await site.open("console", "--machine", "nssc2", "-e", "set m202=BEEF");
    await site.seeLight("Soft stop", "on");
    await site.type("Address, in hexadecimal", "200");
    await site.type("Data, in hexadecimal", "1234");
    await site.press("Write main");
    await site.seeLamps("Display", "1234");
    await site.type("Address, in hexadecimal", "202");
    await site.press("Read main");
    await site.seeLamps("Display", "BEEF");
    await assertFitsAndIsLabelled(site);
});

scenario("the 1100/80's panel works in octal, and a jump key is seen", async (site) => {
    const page = await site.open("console", "--machine", "u1100");
    await site.type("Address, in octal", "1000");
    await site.type("Data, in octal", "742060002000"); // JK 3,02000
    await site.press("Write");
    await site.seeLamps("Display", "742060002000");
    await site.press("Set P");
    await site.seeLamps("Instruction", "742060002000");
    await Promise.all([page.waitForResponse(/command$/),
        page.getByRole("switch", { name: "Select jump 3", exact: true }).click()]);
    await site.press("Step");
    await site.seeLamps("P", "00002000");
    await assertFitsAndIsLabelled(site);
});

scenario("a student steps back from an abend, corrects the source and runs it", async (site) => {
    const page = await site.open("run", site.write("divider.asm", DIVIDER));
    const outcome = page.getByRole("status", { name: "Outcome" });
    const source = page.getByRole("textbox", { name: "Source of divider.asm" });
    await site.see(outcome, "0C9");
    await site.see(".line.here", "DR    4,6");
    await assertFitsAndIsLabelled(site);
    while (!await page.locator("[data-register=r6]").getByText("00000007").isVisible()) {
        const before = await page.locator("footer .count").textContent();
        await site.press("Step back");
        await page.locator("footer .count").filter({ hasNotText: before }).waitFor();
    }
    await site.see(".line.here", "SR    6,6");
    await site.see("[data-register=r6] mark", "00000007");
    await site.press("Step");
    await site.see("[data-register=r6] mark", "00000000");

    await source.fill(DIVIDER.replace("SR    6,6", "LR    6,SEVEN"));
    await site.press("Assemble and run");
    await site.see(".line.error[data-line='6']", /SEVEN.*SEVEN/);
    await site.seeActivity("not assembled");

    const corrected = DIVIDER.replace("SR    6,6", "LR    6,6");
    await source.fill(corrected);
    await source.press("Control+Enter");
    await site.see(page.getByRole("log"), /^\s+6\s*$/);
    await site.seeActivity("ended");
    assert.equal(site.read("divider.asm"), corrected);

    await page.locator("[data-gutter='8']").click();
    await site.see(".traps li", "divider.asm:8");
    await site.press("Assemble and run");
    await site.see(".line.here", "XDECO");
    await site.type("Storage to show", "LINE");
    await site.enter("Disassembly");
    await site.press("Step");
    await site.see(".dump mark", "404040F6");
    await site.see(".disassembly .here", "XPRNT");
});

scenario("requests without the token, or from elsewhere, are refused", async (site) => {
    const page = await site.open("console");
    const { origin, port } = new URL(site.address);
    const quit = { data: { words: ["quit"] } };
    const status = async (request) => (await request).status();
    assert.equal(await status(page.request.get(origin)), 403);
    assert.equal(await status(page.request.post(`${origin}/${"0".repeat(32)}/command`, quit)), 403);
    assert.equal(await status(page.request.get(site.address, { headers: { Host: `evil.test:${port}` } })), 403);
    assert.equal(await status(page.request.get(`${site.address}..%2F..%2Fetc%2Fpasswd`)), 403);

    const post = (route, body) => page.evaluate(([name, text]) =>
        fetch(name, { method: "POST", body: text }).then((response) => response.text()), [route, body]);
    assert.match(await post("command", JSON.stringify({ words: ["loadcore", "/etc/passwd"] })), /may not/);
    assert.match(await post("save", JSON.stringify({ index: 0, text: "" })), /no such source/);
    for (const [route, megabytes] of [["command", 4], ["upload?device=00C", 256]]) {
        const request = http.request(site.address + route,
            { method: "POST", headers: { "Content-Length": (megabytes << 20) + 1 } });
        request.flushHeaders();
        assert.equal((await once(request, "response"))[0].statusCode, 413);
        request.destroy();
    }

    const foreignSite = http.createServer((_, response) => response.end()).listen(0, "127.0.0.1");
    await once(foreignSite, "listening");
    const foreigner = await site.browser.newPage();
    await foreigner.goto(`http://127.0.0.1:${foreignSite.address().port}/`);
    await foreigner.evaluate((address) => fetch(`${address}command`,
        { method: "POST", mode: "no-cors", body: '{"words": ["quit"]}' }).catch(() => {}), site.address);
    await foreigner.close();
    foreignSite.close();
    assert.match(await post("view", "{}"), /"activity":"stopped"/);
});

scenario("every byte has holes of its own", async (site) => {
    const page = await site.open("console");
    const punches = await page.evaluate(async () => {
        const { holesOf } = await import("./hollerith.js");
        return Array.from({ length: 256 }, (_, code) => holesOf(code));
    });
    assert.equal(new Set(punches.map((holes) => String([...holes].sort()))).size, 256);
    const known = { 0x02: "12-9-2", 0x4B: "12-8-3", 0x5B: "11-8-3", 0x7D: "8-5", 0x81: "12-0-1", 0xE9: "0-9" };
    for (const [code, holes] of Object.entries(known)) assert.equal(punches[code].join("-"), holes);
});
