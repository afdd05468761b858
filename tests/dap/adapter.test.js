// Drives `ferrite run --dap` with Microsoft's client.
"use strict";

const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const path = require("node:path");
const test = require("node:test");
const { DebugClient } = require("@vscode/debugadapter-testsupport");

const ferrite = process.env.FERRITE ?? path.join(__dirname, "../../build/ferrite");
const program = path.join(__dirname, "../../examples/wages.asm");
const thread = { threadId: 1 };

function connect(context) {
    const adapter = spawn(ferrite, ["run", "--dap"]);
    const client = new DebugClient("", "", "ferrite");

    client.defaultTimeout = 60000;
    client.connect(adapter.stdout, adapter.stdin);
    client.printed = "";
    client.on("output", ({ body }) => client.printed += body.category === "stdout" ? body.output : "");
    context.after(() => adapter.stdin.end());
    return client;
}

// The client's own waits leave their timers running.
function event(client, name) {
    return new Promise((resolve) => client.once(name, resolve));
}

async function move(client, request, options = {}) {
    const [stopped] = await Promise.all([
        event(client, "stopped"), client.send(request, { ...thread, ...options })]);
    const [frame] = (await client.stackTraceRequest(thread)).body.stackFrames;

    return [stopped.body.reason, frame.line];
}

async function start(context, breakpoints = [], options = {}) {
    const client = connect(context);

    await client.launch({ program, ...options });
    await client.setBreakpointsRequest({ source: { path: program }, breakpoints });
    return [client, await move(client, "configurationDone")];
}

async function variable(client, title, name) {
    const { scopes } = (await client.scopesRequest({ frameId: 1 })).body;
    const { variables } = (await client.variablesRequest(scopes.find((s) => s.name === title))).body;

    return variables.find((v) => v.name === name).value;
}

test("steps by lines, both ways", async (context) => {
    const [client, first] = await start(context, [], { stopOnEntry: true });

    assert.deepEqual(first, ["entry", 4]);
    for (const [request, line] of [["next", 5], ["next", 6], ["next", 7], ["stepIn", 12],
        ["stepOut", 8], ["stepBack", 14], ["stepBack", 13], ["next", 14]])
        assert.deepEqual(await move(client, request), ["step", line]);
    assert.equal(client.printed.match(/PAID ADA/g).length, 1);
});

test("a conditional breakpoint, variables and disassembly", async (context) => {
    const [client, first] = await start(context, [{ line: 6, condition: "r3=2" }]);

    assert.deepEqual(first, ["breakpoint", 6]);
    assert.equal(await variable(client, "Registers", "r3"), "00000002");
    assert.equal(await variable(client, "Storage", "NAME"), "C1C4C1404040 ('ADA   ')");

    const { instructions } = (await client.send("disassemble", {
        memoryReference: "0x10008", instructionOffset: -1, instructionCount: 2 })).body;

    assert.deepEqual(instructions.map((i) => [i.instruction.split(" ")[0], i.line]),
        [["LA", 5], ["AP", 6]]);
    await client.setVariableRequest({ variablesReference: 2, name: "r3", value: "1" });

    const [exited] = await Promise.all([event(client, "exited"), client.continueRequest(thread)]);

    assert.equal(exited.body.exitCode, 0);
});

test("goes back from an abend to a data breakpoint", async (context) => {
    const [client, first] = await start(context);
    const { dataId } = (await client.dataBreakpointInfoRequest({ name: "TOTAL" })).body;

    assert.deepEqual(first, ["exception", 6]);
    await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
    assert.deepEqual(await move(client, "reverseContinue"), ["data breakpoint", 12]);
});

test("a program that is not there fails the launch", async (context) => {
    await assert.rejects(connect(context).launch({ program: "absent.asm" }), /absent\.asm/);
});
