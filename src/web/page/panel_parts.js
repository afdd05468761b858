// What the panels of several machines have in common.
import { numbered, roller } from "./controls.js";
import { div, html } from "./dom.js";
import { lampRow } from "./lamps.js";
import { command, order } from "./link.js";
import { rollWishes } from "./rolls.js";

/** @import { Fields } from "./lamps.js" */
/** @import { Machine, Panel } from "./types.js" */

/**
 * @typedef {object} FrontPanel
 * @property {HTMLElement} element
 * @property {() => number} register The one whose lamps are showing.
 * @property {(panel: Panel, machine: Machine) => void} show
 */

/** @type {Fields} */
export const BYTES = [["byte 0", 8], ["byte 1", 8], ["byte 2", 8], ["byte 3", 8]];

/** @param {string} maker @param {string} name @param {import("./dom.js").Child[]} children */
export function masthead(maker, name, ...children) {
    return div("masthead", html("h2", {}, html("b", {}, maker), " ", name), ...children);
}

/** The address of the device that the machine would most likely be loaded from.
 * @param {Machine} machine */
export function likelyLoadUnit({ devices }) {
    const units = ["reader", "tape", "disk", "drum"].flatMap((kind) =>
        devices.filter((device) => device.kind === kind));
    const unit = units.find((device) => device.medium && device.commands)
        ?? units.find((device) => device.medium) ?? units[0];
    return unit ? parseInt(unit.address.slice(-3), 16) : 0;
}

/** The load key. A deck or a paper tape that has been read to its end is first put back.
 * @param {number} unit */
export async function load(unit) {
    const device = unit.toString(16).toUpperCase().padStart(3, "0");
    /** @type {import("./types.js").View | null} */
    const view = await order("view", rollWishes());
    const source = view?.machine?.devices.find(({ address }) => address === device);
    if (source?.medium && ["reader", "paper-tape"].includes(source.kind)
        && source.position >= source.extent) await order("reload", { device });
    return command("ipl", device);
}

/**
 * The PSW, the next instruction and a general register, on System/360 and its relatives.
 * @param {Fields} left @param {Fields} right The fields of the PSW's two words.
 */
export function processorLamps(left, right) {
    const choice = roller(numbered(0, 15).map((number) => `Reg ${number}`));
    const rows = {
        left: lampRow("PSW 0–31", left, 16, { first: 32 }),
        right: lampRow("PSW 32–63", right, 16),
        instruction: lampRow("Instruction",
            [["operation code", 8], ["R1", 4], ["R2 / X2", 4], ["B2", 4], ["displacement", 12]], 16),
        register: lampRow("General register", BYTES, 16, { label: choice }),
    };
    return {
        elements: Object.values(rows).map((row) => row.element),
        register: () => choice.selectedIndex,
        /** @param {Panel} panel */
        show(panel) {
            rows.left.show(panel.status);
            rows.right.show(panel.status);
            rows.instruction.show(panel.instruction);
            rows.register.show(panel.register);
        },
    };
}
