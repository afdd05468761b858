// The debugger's small windows: disassembly, registers, storage and breakpoints.
import { button, changeDetector, div, field, form, html, span } from "./dom.js";
import { order } from "./link.js";

/** @import { Debugging, Trap } from "./types.js" */

/** @param {string} title @param {string} className @param {import("./dom.js").Child[]} children */
function pane(title, className, ...children) {
    return html("section", { class: `pane ${className}`, "aria-label": title }, ...children);
}

/** Tells which values differ from what they were at the machine's last count of instructions. */
function changeMarker() {
    /** @type {Map<string, string>} */
    let before = new Map();
    /** @type {Map<string, string>} */
    let now = new Map();
    let count = -1;
    return {
        /** @param {number} instructions */
        reach(instructions) {
            if (instructions !== count) [before, now, count] = [now, new Map(), instructions];
        },
        /** @param {string} name @param {string} value */
        mark(name, value) {
            now.set(name, value);
            return html((before.get(name) ?? value) === value ? "span" : "mark", {}, value);
        },
    };
}

/** @param {Trap | undefined} trap @param {string} where */
export function toggleTrap(trap, where) {
    return order("trap", trap ? { remove: trap.id } : { where });
}

export function disassembly() {
    const element = html("div", { class: "disassembly", role: "group", "aria-label": "Disassembly" });
    const hasChanged = changeDetector();
    return {
        element,
        /** @param {Debugging} debugging */
        show({ code, address: here, traps }) {
            if (!hasChanged([code, here, traps])) return;
            const focused = document.activeElement?.getAttribute("data-address");
            element.replaceChildren(...code.map(({ address, code: digits, text, label }) => {
                const trap = traps.find((each) => each.kind === "break" && each.address === address);
                return div(address === here ? "line here" : "line",
                    button(address, () => toggleTrap(trap, `0${address}`), {
                        "class": trap ? "break" : "", "aria-pressed": String(Boolean(trap)),
                        "aria-label": `Breakpoint at ${address}`, "data-address": address,
                    }),
                    span("remark digits", digits), span("label", label), span("operation", text));
            }));
            for (const each of element.querySelectorAll("button")) {
                if (each.dataset.address === focused) each.focus();
            }
            element.querySelector(".here")?.scrollIntoView({ block: "nearest" });
        },
    };
}

export function registers() {
    const element = pane("Registers", "registers");
    const [changes, hasChanged] = [changeMarker(), changeDetector()];
    element.tabIndex = 0;
    return {
        element,
        /** @param {Debugging} debugging @param {number} instructions */
        show({ registers: groups }, instructions) {
            if (!hasChanged([groups, instructions])) return;
            changes.reach(instructions);
            element.replaceChildren(...groups.filter(({ values }) => values.length).flatMap((group) => [
                html("h3", {}, group.title),
                html("dl", {}, ...group.values.map(([name, value]) =>
                    html("div", { "class": `digits-${value.length}`, "data-register": name },
                        html("dt", {}, name), html("dd", {}, changes.mark(name, value))))),
            ]));
        },
    };
}

export function storage() {
    const where = field("Storage to show", { placeholder: "Address or label" });
    const rows = html("div", { class: "dump", tabindex: 0 });
    const [changes, hasChanged] = [changeMarker(), changeDetector()];
    return {
        element: pane("Storage", "storage", div("pane-head", html("h3", {}, "Storage"), where), rows),
        where: () => where.value.trim(),
        /** @param {Debugging} debugging @param {number} instructions */
        show({ storage: dump }, instructions) {
            if (!hasChanged([dump, instructions])) return;
            changes.reach(instructions);
            rows.replaceChildren(dump.trouble, ...dump.rows.map(([address, words, text]) =>
                div("", span("remark", address),
                    ...words.split(" ").map((word, index) => changes.mark(`${address} ${index}`, word)),
                    span("label", text))));
        },
    };
}

/** @param {Trap} trap */
function describeTrap({ kind, address, line, condition }) {
    const place = line ? `${line.file.split("/").pop()}:${line.number}` : "";
    return [kind, address, place, condition && `if ${condition}`].filter(Boolean).join("  ");
}

export function trapList() {
    const where = field("Place of a breakpoint or watch", { placeholder: "Address or label" });
    const condition = field("Condition", { placeholder: "Condition" });
    const list = html("ul");
    const hasChanged = changeDetector();

    /** @param {boolean} watch */
    async function add(watch) {
        if (await order("trap", { where: where.value.trim(), condition: condition.value.trim(), watch })) {
            where.value = condition.value = "";
        }
    }

    return {
        element: pane("Breakpoints", "traps",
            form("pane-head", () => add(false), html("h3", {}, "Stops"), where, condition,
                html("button", {}, "Break"), button("Watch", () => add(true))), list),
        /** @param {Debugging} debugging */
        show({ traps }) {
            if (!hasChanged(traps)) return;
            list.replaceChildren(...traps.map((trap) => html("li", {}, describeTrap(trap),
                button("Remove", () => toggleTrap(trap, ""), { "aria-label": `Remove ${describeTrap(trap)}` }))));
        },
    };
}
