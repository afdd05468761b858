// The system control panel, after the section of that name in the System/360 Principles of
// Operation. System/370's adds restart, store status, a clearing reset and the clock's switch.
import { dial, digitDials, key, numbered, section, toggles } from "./controls.js";
import { button, div, span } from "./dom.js";
import { digitsOf, lampRow, LIGHT, lights, steady } from "./lamps.js";
import { command, order } from "./link.js";
import { BYTES, likelyLoadUnit, load, masthead, processorLamps } from "./panel_parts.js";

/** @import { Machine, Panel } from "./types.js" */

const COMPARISONS = ["off", "instruction", "store", "any"];

/** @param {boolean} is370 @param {() => void} addressMoved */
function storeAndDisplay(is370, addressMoved) {
    const select = dial("Storage select", ["main", "GPR", "FPR", is370 ? "CR" : "IC"]);
    const address = toggles("Address", numbered(8, 31), 16, addressMoved);
    const data = toggles("Data", numbered(0, 31), 16);
    const lamps = lampRow("Display", BYTES, 16);

    /** A floating-point register is two words: an odd address selects the right one. */
    function selected() {
        const low = Number(address.get() & 15n);
        return [
            { name: `m${digitsOf(address.get() & ~3n, 24, 16)}`, length: ":4", word: 0 },
            { name: `r${low}`, length: "", word: 0 },
            { name: `f${low & 6}`, length: "", word: low & 1 },
            { name: is370 ? `c${low}` : "ia", length: "", word: 0 },
        ][select.get()];
    }

    /** @returns {Promise<string[] | undefined>} */
    async function fetchWords() {
        const { name, length } = selected();
        return (await order("show", { name: name + length }))?.value.match(/.{1,8}/g);
    }

    async function display() {
        const words = await fetchWords();
        if (words) lamps.show(steady(BigInt(`0x${words[selected().word]}`)));
    }

    async function store() {
        const { name, word } = selected();
        const words = await fetchWords();
        if (!words) return;
        words[word] = data.digits().slice(-words[word].length);
        if (await command("set", `${name}=${words.join("")}`)) await display();
    }

    lamps.show("");
    return {
        select, address,
        element: section("Storage", "switches", lamps.element, data.element, address.element),
        keys: [key("Store", "grey", store), key("Display", "grey", display),
            key("Set IC", "grey", () => command("setic", address.digits()))],
    };
}

/**
 * The rotary switches that this machine has, under the names by which it reports them.
 * @param {Panel["switches"]} switches @param {() => unknown} compare
 */
function rotarySwitches(switches, compare) {
    /** @param {string} name @param {string[]} marks @param {string} verb @param {string[]} words */
    const commanding = (name, marks, verb, words = marks) =>
        dial(name, marks, { moved: (index) => command(verb, words[index]) });
    return {
        rate: commanding("Rate", ["process", "step"], "rate"),
        compare: dial("Address compare", ["off", "IC", "store", "any"], { moved: compare }),
        timer: "timer" in switches && commanding("Interval timer", ["on", "off"], "timer"),
        clock: "clock" in switches
            && commanding("TOD clock", ["set", "secure"], "clock", ["enable-set", "secure"]),
        prefix: "prefix" in switches
            && commanding("Prefix select", ["main", "alt"], "prefix", ["main", "alternate"]),
        cpu: switches.cpus > 1 && commanding("CPU", numbered(0, switches.cpus - 1), "cpu"),
    };
}

/** @param {boolean} is370 @param {HTMLElement[]} storageKeys */
function interventionKeys(is370, storageKeys) {
    return div("keys",
        key("System reset", "blue", () => command("sysreset")),
        is370 && key("Clear", "blue", () => command("sysclear")),
        is370 && key("Restart", "blue", () => command("restart")),
        is370 && key("Store status", "grey", () => command("store")),
        ...storageKeys,
        key("Stop", "red", () => command("stop")), key("Start", "green", () => command("start")));
}

/** Power off leaves storage as it is, and the machine reset.
 * @param {Machine} machine @param {boolean} is370 @param {boolean} hasPrefix */
function operatorControl(machine, is370, hasPrefix) {
    const unit = digitDials("Load unit", [is370 ? 16 : 8, 16, 16], 16, likelyLoadUnit(machine));
    const lamps = lights([
        ["System", LIGHT.system, "white"], ["Manual", LIGHT.manual, "white"],
        ["Wait", LIGHT.wait, "white"], ["Test", LIGHT.test, "red"], ["Load", LIGHT.load, "white"],
        hasPrefix ? ["Prefix", LIGHT.prefix, "white"] : ["Check", LIGHT.check, "red"],
    ]);
    const power = { isOn: true };

    /** @param {boolean} isOn */
    async function switchPower(isOn) {
        if (isOn !== power.isOn && await command("stopall") && await command("sysreset")) {
            power.isOn = isOn;
        }
    }

    return {
        lamps, power,
        element: section("Operator control", "operator",
            div("load-unit", unit.element, span("caption", "Load unit")),
            lamps.element,
            div("keys", key("Power on", "white lit", () => switchPower(true)),
                key("Power off", "red", () => switchPower(false)),
                key("Interrupt", "red", () => command("ext")),
                key("Load", "blue", () => load(unit.get())))),
    };
}

function emergencyPull() {
    return button("Emergency pull", () => {
        if (confirm("This ends Ferrite, as the quit command does.")) command("quit");
    }, { class: "emergency" });
}

/** @param {Machine} machine @param {Panel} first @returns {import("./panel_parts.js").FrontPanel} */
export function ibmPanel(machine, { switches }) {
    const is370 = machine.name === "s370";
    const lamps = processorLamps(
        [["system mask", 8], ["key", 4], [is370 ? "E" : "A", 1], ["M", 1], ["W", 1], ["P", 1],
            ["interruption code", 16]],
        [["ILC", 2], ["CC", 2], ["prog mask", 4], ["instruction address", 24]]);
    const storage = storeAndDisplay(is370, () => rotary.compare.get() && compare());
    const rotary = rotarySwitches(switches, compare);
    const dials = Object.entries(rotary).flatMap(([name, each]) => (each ? [{ name, ...each }] : []));
    const operator = operatorControl(machine, is370, "prefix" in switches);
    const element = div(`front-panel ${is370 ? "s370" : "s360"}`,
        masthead("IBM", is370 ? "System/370" : "System/360", emergencyPull()),
        section("Processor", "processor", ...lamps.elements), storage.element,
        section("Operator intervention", "intervention",
            div("dials", storage.select.element, ...dials.map((each) => each.element)),
            interventionKeys(is370, storage.keys)),
        operator.element);

    /** @returns {unknown} */
    function compare() {
        const kind = rotary.compare.get();
        return command("compare", ...(kind ? [storage.address.digits()] : []), COMPARISONS[kind]);
    }

    return {
        element,
        register: lamps.register,
        show(panel, { activity }) {
            operator.power.isOn ||= activity !== "stopped";
            element.classList.toggle("unpowered", !operator.power.isOn);
            lamps.show(panel);
            operator.lamps.show(panel.lights);
            for (const each of dials) each.follow(panel.switches[each.name]);
        },
    };
}
