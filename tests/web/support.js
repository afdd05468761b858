// What the tests of the page share: one browser, and a Ferrite with a page for each test.
"use strict";

const assert = require("node:assert/strict");
const { execFileSync, spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { chromium } = require("playwright-core");

const ROOT = path.resolve(__dirname, "../..");
const FERRITE = path.resolve(process.env.FERRITE ?? path.join(ROOT, "build/ferrite"));
const TIME_LIMIT = 60_000; // only a failure reaches it
const LAPTOP = { width: 1366, height: 680 };

const CHROMIUM = process.env.CHROMIUM ?? process.env.PATH.split(path.delimiter)
    .map((folder) => path.join(folder, "chromium")).find((file) => fs.existsSync(file));

/** Why the browser is not to be used, or false. */
function excuse() {
    const cache = path.join(path.dirname(FERRITE), "CMakeCache.txt");
    if (fs.existsSync(cache) && /FERRITE_SANITIZE:BOOL=ON/.test(fs.readFileSync(cache, "utf8"))) {
        return "test_web.py tries the server under the sanitizers";
    }
    return !CHROMIUM && "needs chromium";
}

function launchBrowser() {
    return chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
}

/** A folder, and a Ferrite that runs in it. */
class Site {
    constructor(browser) {
        this.browser = browser;
        this.folder = fs.mkdtempSync(path.join(os.tmpdir(), "ferrite-test-"));
        this.faults = [];
    }

    write(name, contents) {
        fs.writeFileSync(path.join(this.folder, name), contents);
        return name;
    }

    read(name) {
        return fs.readFileSync(path.join(this.folder, name), "utf8");
    }

    ferrite(...words) {
        return execFileSync(FERRITE, words, { cwd: this.folder, encoding: "utf8", stdio: "pipe" });
    }

    /** Makes a deck of a source file of the project's. */
    assemble(source, ...options) {
        const name = `${path.basename(source, ".asm")}.ipl`;
        this.ferrite("asm", path.join(ROOT, source), "--format", "ipl", "-o", name, ...options);
        return name;
    }

    async serve(...words) {
        this.process = spawn(FERRITE, [...words, "--web"],
            { cwd: this.folder, stdio: ["ignore", "ignore", "pipe"] });
        this.exit = once(this.process, "exit");
        let messages = "";
        this.address = await new Promise((resolve, reject) => {
            this.process.stderr.on("data", (more) => {
                const found = /(http:\S+)\n/.exec(messages += more);
                if (found) resolve(found[1]);
            });
            this.exit.then(() => reject(new Error(messages)));
        });
    }

    /** Starts Ferrite and opens its page, which must have no faults and go nowhere else. */
    async open(...words) {
        await this.serve(...words);
        this.page = await this.browser.newPage({ viewport: LAPTOP, reducedMotion: "reduce", ...this.screen });
        this.page.setDefaultTimeout(TIME_LIMIT);
        this.page.on("pageerror", (error) => this.faults.push(error.stack));
        this.page.on("console", (message) => {
            if (/Content Security|Trusted/.test(message.text())) this.faults.push(message.text());
        });
        this.page.on("request", (request) => {
            if (!request.url().startsWith(this.address)) this.faults.push(request.url());
        });
        await this.page.goto(this.address);
        return this.page;
    }

    enter(room) {
        return this.page.getByRole("tab", { name: room, exact: true }).click();
    }

    press(name) {
        return this.page.getByRole("button", { name, exact: true }).click();
    }

    async type(label, text) {
        const field = this.page.getByRole("textbox", { name: label, exact: true });
        await field.fill(text);
        await field.press("Enter");
    }

    /** Waits until a visible element that the selector or locator finds has the text. */
    see(where, hasText) {
        const locator = typeof where === "string" ? this.page.locator(where) : where;
        return locator.filter({ hasText, visible: true }).first().waitFor();
    }

    seeActivity(activity) {
        return this.see(this.page.getByTestId("activity"), new RegExp(`^${activity}$`));
    }

    /** The digits beside a row of lamps. */
    seeLamps(row, digits) {
        return this.see(this.page.getByRole("status", { name: row, exact: true }), digits);
    }

    seeLight(name, state) {
        return this.page.getByRole("img", { name: `${name} light ${state}` }).waitFor();
    }

    async close() {
        await this.page?.close();
        this.process?.kill();
        await this.exit;
        fs.rmSync(this.folder, { recursive: true });
        assert.deepEqual(this.faults, []);
    }
}

module.exports = { ROOT, Site, excuse, launchBrowser };
