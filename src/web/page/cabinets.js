// Drawings of the devices. Their moving parts take --turn, --done and --left from the style.
import { svg } from "./dom.js";

/** @param {string} className @param {number[]} box x, y, width, height and the corners' radius. */
function box(className, ...[x, y, width, height, rx = 0.6]) {
    return svg("rect", { class: className, x, y, width, height, rx });
}

/** @param {string} className @param {number} cx @param {number} cy @param {number} r */
function disc(className, cx, cy, r) {
    return svg("circle", { class: className, cx, cy, r });
}

/** @param {string} className @param {string} d */
function path(className, d) {
    return svg("path", { class: className, d });
}

/** @param {string} side @param {number} x @param {number} y */
function reel(side, x, y) {
    return svg("g", { transform: `translate(${x} ${y})`, class: side },
        disc("flange", 0, 0, 9.5), disc("wound", 0, 0, 8.6),
        svg("g", { class: "turning" }, path("spokes", "M0 0V-8.6M0 0l7.4 4.3M0 0l-7.4 4.3"),
            disc("hub", 0, 0, 3.2), disc("dark", 0, 0, 1.1)));
}

function cardMachine() {
    return [
        box("steel", 4, 34, 56, 8), box("paint", 4, 42, 56, 26), path("seam", "M32 42v26"),
        box("dark", 6, 68, 52, 3), path("steel", "M38 34l6-26h17l-5 26z"), box("dark", 9, 22, 21, 12),
        box("cards hopper", 44, 11, 12.5, 22), box("cards stacker", 12, 23, 15, 11),
    ];
}

/** @type {Record<string, () => SVGElement[]>} */
const DRAWINGS = {
    "reader": cardMachine,
    "punch": cardMachine,
    "printer": () => [
        path("sheet-of-paper", "M17 30V7h30v23z"), path("bars", "M19 11h26M19 17h26M19 23h26"),
        path("steel", "M4 44l4-18h48l4 18z"), box("window", 13, 30, 38, 9),
        box("sheet-of-paper", 17, 31.5, 30, 6), box("paint", 4, 44, 56, 12), box("dark", 8, 56, 5, 15),
        box("dark", 51, 56, 5, 15), box("sheet-of-paper", 19, 62, 26, 9), path("seam", "M19 65h26M19 68h26"),
    ],
    "tape": () => [
        box("steel", 8, 1, 48, 68), box("paint", 8, 1, 48, 6), box("window", 10.5, 9, 43, 31),
        reel("left", 21.5, 21), reel("right", 42.5, 21), box("hub", 28.5, 33, 7, 4),
        box("window", 22, 43, 7, 23), box("window", 35, 43, 7, 23),
        path("ribbon", "M23.5 43v13a2 2 0 0 0 4 0V43M36.5 43v7a2 2 0 0 0 4 0V43"), box("dark", 10, 69, 44, 2),
    ],
    "paper-tape": () => [
        box("steel", 3, 14, 58, 44), box("window", 6, 17, 52, 38), reel("left", 18.5, 31),
        reel("right", 45.5, 31), path("ribbon", "M14 39l8 10h20l8-10"), box("hub", 28, 45, 8, 7),
    ],
    "disk": () => [
        box("steel", 7, 6, 50, 38), box("paint", 7, 44, 50, 24), box("dark", 9, 68, 46, 3),
        box("window", 10, 9, 44, 32), disc("platter", 28, 25, 14),
        svg("g", { transform: "translate(28 25)" }, svg("g", { class: "turning" },
            path("spokes", "M0 0V-13"), disc("hub", 0, 0, 4))),
        box("hub arm", 40, 23.8, 13, 2.4),
    ],
};

/** @param {string} kind */
export function cabinet(kind) {
    return svg("svg", { class: `drawing ${kind}`, viewBox: "0 0 64 72", "aria-hidden": "true" },
        ...(DRAWINGS[kind === "drum" ? "disk" : kind]?.()
            ?? [box("steel", 12, 6, 40, 62), box("paint", 12, 6, 40, 10), path("seam", "M32 16v52")]));
}
