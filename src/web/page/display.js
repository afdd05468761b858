// A 3270. The program has the screen, and each keystroke goes to it as a command.
import { button, changeDetector, div, html, setText, span, styled } from "./dom.js";
import { commandInTurn } from "./link.js";

/** @import { Run, Screen } from "./types.js" */

/** @type {Record<string, string[]>} */
const KEYS = {
    "Enter": ["enter"], "Shift+Enter": ["newline"], "Tab": ["tab"], "Shift+Tab": ["backtab"],
    "ArrowUp": ["up"], "ArrowDown": ["down"], "ArrowLeft": ["left"], "ArrowRight": ["right"],
    "Home": ["home"], "End": ["eraseeof"], "Delete": ["delete"], "Backspace": ["left", "delete"],
    "PageUp": ["pf7"], "PageDown": ["pf8"], "Pause": ["clear"],
};
for (let number = 1; number <= 12; number++) {
    KEYS[`F${number}`] = [`pf${number}`];
    KEYS[`Shift+F${number}`] = [`pf${number + 12}`];
}

const OTHER_KEYS = ["PA1", "PA2", "PA3", "Clear", "Reset", "Erase input", "Erase EOF", "Enter"];

/** @type {Record<number, string>} */
const HIGHLIGHTS = { 1: "blink", 2: "reverse", 4: "underscore" };

/** @param {Run} run */
function drawRun([text, colour, background, highlight, isInput]) {
    const element = span(`${HIGHLIGHTS[highlight] ?? ""} ${isInput ? "input" : ""}`, text);
    if (background) styled(element, "--ground", `var(--colour-${background})`);
    return styled(element, "--ink", `var(--colour-${colour})`);
}

/** @param {(name: string) => void} press */
function keypad(press) {
    const functions = Array.from({ length: 24 }, (_, index) => `PF${index + 1}`);
    /** @param {string} name */
    const cap = (name) => button(name, () => press(name.replace(" ", "").toLowerCase()), {
        class: name === "Enter" ? "cap enter" : "cap",
        mousedown: (/** @type {Event} */ event) => event.preventDefault(), // the screen keeps the focus
    });
    return html("div", { class: "keypad", role: "group", "aria-label": "Keypad" },
        div("caps", ...functions.map(cap)), div("caps", ...OTHER_KEYS.map(cap)),
        html("p", {}, "F1 to F12 are the PF keys, and with Shift, PF13 to PF24. Escape leaves the screen."));
}

/** @param {string} address @returns {import("./types.js").Part} */
export function display(address) {
    const press = (/** @type {string[]} */ ...keys) => commandInTurn("press", address, ...keys);
    const rows = div("rows");
    const cursor = div("cursor");
    const [lock, place] = [span("lock"), span("place")];
    const keys = keypad(press);
    const glass = html("div", {
        class: "glass", role: "application", tabindex: 0, "aria-label": `Display ${address}`, keydown,
    }, html("div", { class: "raster", click }, rows, cursor), div("indicators", span("", address), lock, place));
    const rowsHaveChanged = changeDetector();
    /** @type {Screen | undefined} */
    let shown;

    /** @param {KeyboardEvent} event */
    function keydown(event) {
        const named = KEYS[(event.shiftKey ? "Shift+" : "") + event.key];
        if (event.metaKey || (event.ctrlKey && !event.getModifierState("AltGraph"))) return;
        if (event.key === "Escape") keys.querySelector("button")?.focus();
        else if (named) press(...named);
        else if ([...event.key].length === 1) commandInTurn("fill", address, event.key);
        else return;
        event.preventDefault();
    }

    /** @param {MouseEvent} event */
    function click(event) {
        if (!shown || !getSelection()?.isCollapsed) return;
        const box = rows.getBoundingClientRect();
        const row = Math.ceil((event.clientY - box.top) / box.height * shown.rows.length);
        const column = Math.ceil((event.clientX - box.left) / box.width * shown.columns);
        press(`${Math.max(row, 1)},${Math.max(column, 1)}`);
    }

    document.addEventListener("paste", (event) => {
        const text = event.clipboardData?.getData("text").trimEnd().replace(/\r?\n/g, "\t");
        if (text && document.activeElement === glass) commandInTurn("fill", address, text);
    });

    /** @param {Screen} screen */
    function draw(screen) {
        const [row, column] = [Math.floor(screen.cursor / screen.columns), screen.cursor % screen.columns];
        shown = screen;
        styled(styled(glass, "--rows", screen.rows.length), "--columns", screen.columns);
        if (rowsHaveChanged(screen.rows)) {
            rows.replaceChildren(...screen.rows.map((runs) => div("", ...runs.map(drawRun))));
        }
        styled(styled(cursor, "--row", row), "--column", column);
        setText(lock, screen.locked ? "X SYSTEM" : "");
        setText(place, [row + 1, column + 1].map((each) => String(each).padStart(3, "0")).join("/"));
    }

    return {
        element: div("display", div("cabinet", div("tube", glass), span("plate", "3270")), keys),
        wishes: () => ({ screen: { device: address } }),
        update({ screen }) {
            if (screen?.device === address) draw(screen);
        },
    };
}
