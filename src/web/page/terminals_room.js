// Every typewriter and display, one at a time.
import { attachForm } from "./attach.js";
import { display } from "./display.js";
import { div } from "./dom.js";
import { recall, remember } from "./memory.js";
import { PROGRAM_ROLL } from "./rolls.js";
import { tabs } from "./tabs.js";
import { typewriter } from "./typewriter.js";

/** @import { Part, View } from "./types.js" */

/** @param {View} view */
function terminalsOf({ machine, program }) {
    const all = (machine?.devices ?? [])
        .filter(({ kind }) => kind === "display" || kind === "typewriter")
        .map(({ kind, address, commands }) => (kind === "display"
            ? { name: `Display ${address}`, commands, make: () => display(address) }
            : { name: `Typewriter ${address}`, commands, make: () => typewriter(address) }));
    const own = { name: "Program", commands: Infinity, make: () => typewriter(PROGRAM_ROLL) };
    return program ? [own, ...all] : all;
}

/** @returns {Part} */
export function terminalsRoom() {
    const desk = div("terminal");
    const empty = div("empty", "This machine has no terminal. You can attach one above.");
    /** @type {Map<string, Part>} */
    const parts = new Map();
    /** @type {ReturnType<typeof terminalsOf>} */
    let terminals = [];
    let wanted = recall("terminal", "");
    /** @type {Part | undefined} */
    let current;

    /** @param {string} name */
    function choose(name) {
        remember("terminal", wanted = name);
        arrange();
    }

    /** Until the user chooses one or types on it, it is the busiest. */
    function arrange() {
        const chosen = terminals.find(({ name }) => name === wanted)
            ?? [...terminals].sort((a, b) => b.commands - a.commands)[0];
        choice.show(terminals.map(({ name }) => name), chosen?.name ?? "");
        current = chosen && (parts.get(chosen.name) ?? chosen.make());
        if (current) parts.set(chosen.name, current);
        if (current?.element.contains(document.activeElement)) wanted = chosen.name;
        const element = current?.element ?? empty;
        if (desk.firstChild !== element) desk.replaceChildren(element);
    }

    const choice = tabs("Terminals", choose);
    return {
        element: div("terminals-room", div("toolbar", choice.element,
            attachForm([["3270", "3270 display", "0C0"], ["3215", "3215 typewriter", "01F"]])), desk),
        wishes: () => current?.wishes?.() ?? {},
        update(view) {
            terminals = terminalsOf(view);
            arrange();
            current?.update(view);
        },
    };
}
