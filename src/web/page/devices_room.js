// The machine's floor, and beside it the paper or the cards of one device.
import { attachForm } from "./attach.js";
import { cardViewer } from "./card.js";
import { changeDetector, div } from "./dom.js";
import { recall, remember } from "./memory.js";
import { printerPaper } from "./printer.js";
import { PROGRAM_ROLL } from "./rolls.js";
import { unit, unitName } from "./unit.js";

/** @import { Device, Part, View } from "./types.js" */

const USUAL_FORM_LENGTH = 66;
const INSPECTABLE = ["printer", "reader", "punch"];

/** Under `ferrite run`, standard output is shown as a printer with no address. @type {Device} */
const STANDARD_OUTPUT = {
    address: "", type: "", kind: "printer", medium: "Standard output", commands: 0, position: 0,
    extent: USUAL_FORM_LENGTH, reading: false,
};

/** @param {View} view */
function devicesOf({ machine, program }) {
    const all = machine?.devices.filter(({ kind }) => kind !== "display" && kind !== "typewriter") ?? [];
    return program ? [STANDARD_OUTPUT, ...all] : all;
}

/** A printer that has printed, or else a reader with cards. @param {Device[]} devices */
function mostInteresting(devices) {
    const printers = devices.filter(({ kind }) => kind === "printer");
    return printers.find(({ commands }) => commands)
        ?? devices.find(({ kind, extent }) => kind === "reader" && extent) ?? printers[0];
}

/** @param {Device} device */
function inspector(device) {
    return device.kind !== "printer" ? cardViewer(device.address)
        : printerPaper(device.address || PROGRAM_ROLL, unitName(device), device.extent || USUAL_FORM_LENGTH);
}

/** @returns {Part} */
export function devicesRoom() {
    const floor = div("floor");
    const table = div("table", div("empty", "A printer's paper and a reader's cards are shown here."));
    const [floorHasChanged, choiceHasChanged] = [changeDetector(), changeDetector()];
    /** @type {ReturnType<typeof unit>[]} */
    let units = [];
    /** @type {Part | undefined} */
    let inspected;
    let wanted = recall("device", "");

    /** @param {Device} device */
    function makeUnit(device) {
        const inspect = () => remember("device", wanted = unitName(device));
        return unit(device, INSPECTABLE.includes(device.kind) ? inspect : undefined);
    }

    return {
        element: div("devices-room",
            div("side", floor, attachForm([["3505", "3505 card reader", "00C"],
                ["3525", "3525 card punch", "00D"], ["1403", "1403 printer", "00E"],
                ["3420", "3420 tape drive", "180"]])),
            table),
        wishes: () => inspected?.wishes?.() ?? {},
        update(view) {
            const devices = devicesOf(view);
            /** @type {Device | undefined} */
            const chosen = devices.find((each) => unitName(each) === wanted) ?? mostInteresting(devices);
            if (floorHasChanged(devices.map(({ address, type }) => [address, type]))) {
                units = devices.map(makeUnit);
                floor.replaceChildren(...units.map((each) => each.element));
            }
            devices.forEach((device, index) => units[index].show(device, device === chosen));
            if (chosen && choiceHasChanged([unitName(chosen), chosen.kind === "printer" && chosen.extent])) {
                inspected = inspector(chosen);
                table.replaceChildren(inspected.element);
            }
            inspected?.update(view);
        },
    };
}
