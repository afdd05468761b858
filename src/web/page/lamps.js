// Lamps. Each glows by the share of the time for which its bit has been on.
import { div, html, setText, span, styled } from "./dom.js";

const BRIGHTEST = 32;

/** @typedef {[caption: string, width: number][]} Fields */

/** The bits of Panel.lights. */
export const LIGHT = { system: 0, manual: 1, wait: 2, test: 3, load: 4, check: 5, prefix: 6 };

/** @param {string} row @param {number} bit */
function shareOf(row, bit) {
    return parseInt(row[bit] ?? "0", 36) / BRIGHTEST;
}

/** The eye sees a filament at half power as more than half lit.
 * @param {HTMLElement} lamp @param {number} share */
function glow(lamp, share) {
    styled(lamp, "--glow", (share ** 0.7).toFixed(2));
}

/** A row for a value that is steady. @param {bigint | number} value */
export function steady(value) {
    return [...value.toString(2)].reverse().map((bit) => (bit === "1" ? "w" : "0")).join("");
}

/** @param {bigint} value @param {number} width @param {number} radix */
export function digitsOf(value, width, radix) {
    return value.toString(radix).toUpperCase().padStart(Math.ceil(width / Math.log2(radix)), "0");
}

/** Shades the positions of every other digit. @param {number} bit @param {number} radix */
export function digitClass(bit, radix) {
    return Math.floor(bit / Math.log2(radix)) % 2 ? "odd" : "even";
}

/** @param {Fields} fields */
function captions(fields) {
    return div("captions", ...fields.map(([caption, width]) =>
        styled(span(caption ? "named" : "", caption), "--width", width)));
}

/**
 * @param {string} name
 * @param {Fields} fields
 * @param {number} radix
 * @param {{first?: number, label?: Node}} options `first` is the bit of the rightmost lamp.
 */
export function lampRow(name, fields, radix, { first = 0, label } = {}) {
    const width = fields.reduce((sum, [, each]) => sum + each, 0);
    const lamps = Array.from({ length: width }, () => span("lamp"));
    const readout = html("output", { class: "readout", "aria-label": name, "aria-live": "off" });
    const cells = lamps.map((lamp, bit) => span(`cell ${digitClass(bit, radix)}`, lamp)).reverse();
    return {
        element: div("row", div("row-name", label ?? name),
            html("div", { class: "bank", "aria-hidden": "true" }, captions(fields),
                div("cells", ...cells)),
            readout),
        /** The readout has the bits that are on for most of the time. @param {string} row */
        show(row) {
            let value = 0n;
            lamps.forEach((lamp, bit) => {
                const share = shareOf(row, first + bit);
                glow(lamp, share);
                if (share > 0.5) value |= 1n << BigInt(bit);
            });
            setText(readout, digitsOf(value, width, radix));
        },
    };
}

/** @param {[name: string, bit: number, colour: string][]} list */
export function lights(list) {
    const lamps = list.map(([, , colour]) => html("span", { class: `lamp ${colour}`, role: "img" }));
    return {
        element: div("lights", ...list.map(([name], index) => div("light", lamps[index],
            html("span", { "aria-hidden": "true" }, name)))),
        /** @param {string} row */
        show(row) {
            list.forEach(([name, bit], index) => {
                const label = `${name} light ${shareOf(row, bit) ? "on" : "off"}`;
                glow(lamps[index], shareOf(row, bit));
                if (lamps[index].ariaLabel !== label) lamps[index].setAttribute("aria-label", label);
            });
        },
    };
}
