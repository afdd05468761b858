// Keys, rotary switches and rows of toggles, for the mouse and for the keyboard.
import { button, div, field, html, span, styled } from "./dom.js";
import { digitClass, digitsOf } from "./lamps.js";
import { recall, remember } from "./memory.js";

const SETTLING_MILLISECONDS = 300;

/** @param {string} name @param {string} colour @param {() => unknown} press */
export function key(name, colour, press) {
    return button(name, press, { class: `key ${colour}` });
}

/** @param {string} title @param {string} className @param {import("./dom.js").Child[]} children */
export function section(title, className, ...children) {
    return html("section", { class: `section ${className}`, "aria-label": title },
        html("h3", {}, title), ...children);
}

/**
 * The position of a switch. One that the machine knows of follows the machine, though not while
 * its own move is on the way there.
 * @template T
 * @param {T} value
 * @param {(value: T) => void} draw
 * @param {(value: T) => unknown} moved
 */
function position(value, draw, moved) {
    let moves = 0;
    draw(value);
    return {
        get: () => value,
        /** @param {T} next */
        async move(next) {
            draw(value = next);
            moves++;
            await moved(next);
            setTimeout(() => moves--, SETTLING_MILLISECONDS);
        },
        /** @param {T} next */
        follow(next) {
            if (!moves && next !== value) draw(value = next);
        },
    };
}

/** @param {number} index @param {number} count */
function angleOf(index, count) {
    const pitch = count > 6 ? 360 / count : Math.min(70, 180 / count);
    return count > 6 ? index * pitch : (index - (count - 1) / 2) * pitch;
}

/**
 * @param {string} name
 * @param {string[]} marks
 * @param {{initial?: number, caption?: string, moved?: (index: number) => unknown}} options
 */
export function dial(name, marks, { initial = 0, caption = name, moved } = {}) {
    const count = marks.length;
    const knob = html("div", {
        class: "knob", role: "slider", tabindex: 0, "aria-label": name, "aria-valuemin": 0,
        "aria-valuemax": count - 1, keydown,
        click: (/** @type {MouseEvent} */ event) => turn(event.shiftKey ? -1 : 1),
    });
    const labels = marks.map((mark, index) => styled(
        html("span", { class: "mark", "aria-hidden": "true", click: () => place.move(index) }, mark),
        "--angle", `${angleOf(index, count)}deg`));
    const place = position(Math.min(recall(name, initial), count - 1), (index) => {
        styled(knob, "--angle", `${angleOf(index, count)}deg`);
        knob.setAttribute("aria-valuenow", String(index));
        knob.setAttribute("aria-valuetext", marks[index]);
        labels.forEach((label, each) => label.classList.toggle("chosen", each === index));
    }, (index) => {
        remember(name, index);
        return moved?.(index);
    });

    /** @param {number} steps */
    function turn(steps) {
        place.move((place.get() + steps + count) % count);
    }

    /** @param {KeyboardEvent} event */
    function keydown(event) {
        const steps = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
        const index = { Home: 0, End: count - 1 }[event.key] ?? marks.indexOf(event.key.toUpperCase());
        if (event.ctrlKey || event.metaKey || (!steps && index < 0)) return;
        event.preventDefault();
        if (steps) turn(steps);
        else place.move(index);
    }

    const kind = marks.every((mark) => mark.length === 1) && count > 6 ? "digits" : "words";
    return {
        element: div(`dial ${kind}`, div("face", ...labels, knob), caption && span("caption", caption)),
        ...place,
    };
}

/**
 * A dial for each digit of a number, the leftmost first.
 * @param {string} name @param {number[]} sizes @param {number} radix @param {number} initial
 * @param {() => void} [moved]
 */
export function digitDials(name, sizes, radix, initial, moved) {
    const dials = sizes.map((size, index) => dial(
        `${name} digit ${index + 1}`,
        Array.from({ length: size }, (_, digit) => digit.toString(radix).toUpperCase()),
        { caption: "", moved, initial: Math.floor(initial / radix ** (sizes.length - 1 - index)) % radix }));
    return {
        element: div("dial-bank", ...dials.map((each) => each.element)),
        get: () => dials.reduce((value, each) => value * radix + each.get(), 0),
    };
}

/** One toggle is in the tab order, and the arrows go along the rest. @param {HTMLElement[]} all */
function rove(all) {
    all.forEach((toggle, index) => {
        toggle.tabIndex = index ? -1 : 0;
        toggle.addEventListener("keydown", (event) => {
            const next = all[index + ({ ArrowRight: 1, ArrowLeft: -1 }[event.key] ?? NaN)];
            if (!next) return;
            [toggle.tabIndex, next.tabIndex] = [-1, 0];
            next.focus();
        });
    });
}

/**
 * A row of toggles, whose value can be typed too.
 * @param {string} name
 * @param {string[]} marks One for each toggle, the leftmost first.
 * @param {number} radix
 * @param {(value: bigint) => unknown} [moved]
 */
export function toggles(name, marks, radix, moved) {
    const width = marks.length;
    const maskOf = (/** @type {number} */ index) => 1n << BigInt(width - 1 - index);
    const all = marks.map((mark, index) => html("button", {
        type: "button", role: "switch", "aria-label": `${name} ${mark}`,
        class: `cell toggle ${digitClass(width - 1 - index, radix)}`,
        click: () => place.move(place.get() ^ maskOf(index)),
    }, span("mark", mark), span("lever")));
    const digits = field(`${name}, in ${radix === 8 ? "octal" : "hexadecimal"}`,
        { class: "readout", change, focus: () => digits.select() });
    const place = position(BigInt(recall(name, "0")), (value) => {
        all.forEach((toggle, index) =>
            toggle.setAttribute("aria-checked", String((value & maskOf(index)) !== 0n)));
        digits.value = digitsOf(value, width, radix);
    }, (value) => {
        remember(name, String(value));
        return moved?.(value);
    });

    function change() {
        const text = digits.value.trim();
        const isValid = (radix === 8 ? /^[0-7]+$/ : /^[0-9a-f]+$/i).test(text);
        place.move(isValid ? BigInt.asUintN(width, BigInt((radix === 8 ? "0o" : "0x") + text))
            : place.get());
    }

    rove(all);
    return {
        element: div("row", div("row-name", name),
            html("div", { class: "bank cells", role: "group", "aria-label": name }, ...all), digits),
        digits: () => digitsOf(place.get(), width, radix),
        ...place,
    };
}

/** The numbers from `first` to `last`, up or down. @param {number} first @param {number} last */
export function numbered(first, last) {
    return Array.from({ length: Math.abs(last - first) + 1 },
        (_, index) => String(first + Math.sign(last - first) * index));
}

/**
 * The roller that chooses a register for a row of lamps.
 * @param {string[]} names
 */
export function roller(names) {
    /** @type {HTMLSelectElement} */
    const element = html("select", {
        class: "roller", "aria-label": "Register shown",
        change: () => remember("roller", element.selectedIndex),
    }, ...names.map((name) => html("option", {}, name)));
    element.selectedIndex = Math.min(recall("roller", 1), names.length - 1);
    return element;
}
