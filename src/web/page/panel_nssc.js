// The NSSC-II's test support equipment, after section 3.9 of its reference manual.
import { key, numbered, section, toggles } from "./controls.js";
import { div } from "./dom.js";
import { lampRow, LIGHT, lights, steady } from "./lamps.js";
import { command, commandInTurn } from "./link.js";
import { load, masthead, processorLamps } from "./panel_parts.js";

const TAPE_READER = 0x40;

function functionKeys() {
    return div("keys",
        key("Read main", "white", () => commandInTurn("panel", "read")),
        key("Write main", "white", () => commandInTurn("panel", "write")),
        key("Memory clear", "yellow", () => command("sysclear")),
        key("System reset", "yellow", () => command("sysreset")),
        key("External interrupt", "white", () => command("ext")),
        key("Program load", "blue", () => load(TAPE_READER)),
        key("PSW restart", "blue", () => command("restart")),
        key("Stop", "red", () => command("stop")),
        key("Start", "green", () => command("start")));
}

/** @returns {import("./panel_parts.js").FrontPanel} */
export function nsscPanel() {
    const lamps = processorLamps(
        [["system mask", 8], ["", 4], ["", 1], ["M", 1], ["W", 1], ["P", 1], ["interruption code", 16]],
        [["ILC", 2], ["CC", 2], ["prog mask", 4], ["", 4], ["instruction address", 20]]);
    const display = lampRow("Display", [["halfword", 16]], 16);
    const data = toggles("Data", numbered(0, 31), 16,
        (value) => commandInTurn("panel", `data=${value.toString(16)}`));
    const address = toggles("Address", numbered(12, 31), 16,
        (value) => commandInTurn("panel", `address=${value.toString(16)}`));
    const status = lights([
        ["Run", LIGHT.system, "green"], ["Soft stop", LIGHT.manual, "white"],
        ["Wait", LIGHT.wait, "white"], ["Load", LIGHT.load, "white"], ["Hard stop", LIGHT.check, "red"],
    ]);
    return {
        element: div("front-panel nssc2",
            masthead("NSSC-II", "Test support equipment", status.element),
            section("Processor", "processor", ...lamps.elements),
            section("Main memory", "switches", display.element, data.element, address.element),
            section("Functions", "functions", functionKeys())),
        register: lamps.register,
        show(panel) {
            lamps.show(panel);
            status.show(panel.lights);
            display.show(steady(panel.switches.display));
            data.follow(BigInt(panel.switches.data));
            address.follow(BigInt(panel.switches.address));
        },
    };
}
