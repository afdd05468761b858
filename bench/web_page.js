// Shows in Chromium each address that comes on standard input, and writes a line when it is up.
"use strict";

const readline = require("node:readline");
const { launchBrowser } = require("../tests/web/support.js");

async function main() {
    const browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 1366, height: 680 } });
    for await (const address of readline.createInterface({ input: process.stdin })) {
        await page.goto(address);
        if (address !== "about:blank") await page.getByRole("img", { name: "System light on" }).waitFor();
        console.log("shown");
    }
    await browser.close();
}

main();
