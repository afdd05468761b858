// A row of tabs, which the arrow keys move along.
import { button, html } from "./dom.js";

/**
 * @param {string} label
 * @param {(name: string) => void} choose Called when the user picks one.
 */
export function tabs(label, choose) {
    const element = html("div", { class: "tabs", role: "tablist", "aria-label": label, keydown });
    /** @type {string[]} */
    let names = [];
    let chosen = "";

    /** @param {KeyboardEvent} event */
    function keydown(event) {
        const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
        if (!step) return;
        const index = (names.indexOf(chosen) + step + names.length) % names.length;
        choose(names[index]);
        /** @type {HTMLElement} */ (element.children[index]).focus();
    }

    /** @param {string[]} all @param {string} name */
    function show(all, name) {
        if (all.join("\n") !== names.join("\n")) {
            element.replaceChildren(
                ...all.map((each) => button(each, () => choose(each), { role: "tab" })));
        } else if (name === chosen) {
            return;
        }
        [names, chosen] = [all, name];
        names.forEach((each, index) => {
            element.children[index].setAttribute("aria-selected", String(each === name));
            element.children[index].setAttribute("tabindex", each === name ? "0" : "-1");
        });
    }

    return { element, show };
}
