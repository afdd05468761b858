// The 1100/80's controls, in octal: those that its Processor and Storage Programmer Reference
// gives the system transition unit (1.2.5), and the keys that JK and HKJ test.
import { dial, digitDials, key, numbered, roller, section, toggles } from "./controls.js";
import { div, setText, span } from "./dom.js";
import { digitsOf, lampRow, LIGHT, lights, steady } from "./lamps.js";
import { command, commandInTurn, order } from "./link.js";
import { likelyLoadUnit, load, masthead } from "./panel_parts.js";

/** @import { Fields } from "./lamps.js" */
/** @import { Machine, Panel } from "./types.js" */

const MODULE_SHIFT = 16n;

/** @type {Fields} */
const HALVES = [["H1", 18], ["H2", 18]];

/** @param {string} name @param {bigint} value */
function set(name, value) {
    return commandInTurn("set", `${name}=${value.toString(8)}`);
}

function processorLamps() {
    const choice = roller(["A", "X"].flatMap((kind) => numbered(0, 15).map((each) => kind + each)));
    const rows = {
        address: lampRow("P", [["program address", 24]], 8),
        instruction: lampRow("Instruction",
            [["f", 6], ["j", 4], ["a", 4], ["x", 4], ["h", 1], ["i", 1], ["u", 16]], 8),
        status: lampRow("Designators", [["D35–D24", 12], ["D23–D12", 12], ["D11–D0", 12]], 8),
        register: lampRow("Register", HALVES, 8, { label: choice }),
    };
    return {
        choice,
        element: section("Central processor unit", "processor",
            ...Object.values(rows).map((row) => row.element)),
        /** @param {Panel} panel */
        show(panel) {
            for (const [name, row] of Object.entries(rows)) {
                row.show(panel[/** @type {keyof typeof rows} */ (name)]);
            }
        },
    };
}

function mainStorage() {
    const lamps = lampRow("Display", HALVES, 8);
    const data = toggles("Data", numbered(35, 0), 8);
    const address = toggles("Address", numbered(23, 0), 8);

    async function read() {
        const answer = await order("show", { name: `m${address.digits()}` });
        if (answer) lamps.show(steady(BigInt(`0o${answer.value}`)));
    }

    lamps.show("");
    return {
        element: section("Main storage", "switches", lamps.element, data.element, address.element),
        keys: [key("Read", "white", read),
            key("Write", "white", async () => await set(`m${address.digits()}`, data.get()) && read()),
            key("Set P", "white", () => set("p", address.get()))],
    };
}

/** @param {Machine} machine */
function initialLoad(machine) {
    const caption = span("caption");
    const path = digitDials("Load path", [8, 8, 8, 8], 8, likelyLoadUnit(machine), explain);
    const device = () => digitsOf(BigInt(path.get()), 12, 16);

    function explain() {
        setText(caption, `Load path: device ${device()}`);
    }

    explain();
    return section("Initial load", "loading", div("load-unit", path.element, caption),
        div("keys", key("Clear storage", "yellow", () => command("sysclear")),
            key("Master clear", "yellow", () => command("sysreset")),
            key("Initial load", "blue", () => load(path.get()))));
}

/** @param {Machine} machine @param {Panel} first @returns {import("./panel_parts.js").FrontPanel} */
export function univacPanel(machine, { switches }) {
    const lamps = processorLamps();
    const storage = mainStorage();
    const online = numbered(0, 3).filter((number) => switches.online >> Number(number) & 1);
    const cpu = dial("CPU", online, { moved: (index) => command("cpu", online[index]) });
    const jump = toggles("Select jump", numbered(15, 1), 8, (keys) => set("jumpkeys", keys << 1n));
    const stop = toggles("Select stop", numbered(4, 1), 8, (keys) => set("stopkeys", keys));
    const module = toggles("MSR", numbered(23, 16), 8, (bits) => set("msr", bits << MODULE_SHIFT));
    const status = lights([
        ["Run", LIGHT.system, "green"], ["Stop", LIGHT.manual, "white"],
        ["Halt", LIGHT.wait, "red"], ["Load", LIGHT.load, "white"],
    ]);
    return {
        element: div("front-panel u1100",
            masthead("UNIVAC", "1100/80", status.element), lamps.element, storage.element,
            section("Processor control", "intervention",
                div("selects", jump.element, stop.element, module.element,
                    online.length > 1 && cpu.element),
                div("keys", ...storage.keys, key("Step", "white", () => command("step")),
                    key("Stop", "red", () => command("stop")),
                    key("Start", "green", () => command("start")))),
            initialLoad(machine)),
        register: () => lamps.choice.selectedIndex,
        show(panel) {
            lamps.show(panel);
            status.show(panel.lights);
            cpu.follow(online.indexOf(String(panel.switches.cpu)));
            jump.follow(BigInt(panel.switches.jumpkeys) >> 1n);
            stop.follow(BigInt(panel.switches.stopkeys));
            module.follow(BigInt(panel.switches.msr) >> MODULE_SHIFT);
        },
    };
}
