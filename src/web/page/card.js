// A punched card, to scale, in thousandths of an inch; and the way through a deck.
import { button, changeDetector, div, field, html, setText, span, svg } from "./dom.js";
import { holesOf, ROWS } from "./hollerith.js";

const [WIDTH, HEIGHT] = [7375, 3250];
const [HOLE_WIDTH, HOLE_HEIGHT] = [55, 125];
const COLUMNS = Array.from({ length: 80 }, (_, column) => column);

const xOf = (/** @type {number} */ column) => 251 + 87 * column;
const yOf = (/** @type {number} */ row) => 250 + 250 * ROWS.indexOf(row);

/** @param {string} className @param {number} y @param {string[]} characters One for each column. */
function printing(className, y, characters) {
    const columns = COLUMNS.filter((column) => characters[column]?.trim());
    return svg("text", { class: className, y, x: columns.map(xOf).join(" ") || 0 },
        columns.map((column) => characters[column]).join(""));
}

function blankCard() {
    const outline = `M150 0H${WIDTH - 200}q200 0 200 200V${HEIGHT - 200}q0 200 -200 200`
        + `H200q-200 0 -200 -200V260Z`;
    /** @param {number} y */
    const numbers = (y) => COLUMNS.map((column) =>
        svg("text", { class: "column-number", x: xOf(column), y }, String(column + 1)));
    return [svg("path", { class: "stock", d: outline }), ...numbers(yOf(0) + 145), ...numbers(yOf(9) + 150),
        ...ROWS.slice(2).map((row) => printing("digit", yOf(row) + 38, COLUMNS.map(() => String(row))))];
}

/** @param {import("./types.js").Card} card */
function punching({ codes, text }) {
    return [printing("interpretation", 140, [...text]), ...codes.flatMap((code, column) =>
        holesOf(code).map((row) => svg("rect", {
            class: "hole", x: xOf(column) - HOLE_WIDTH / 2, y: yOf(row) - HOLE_HEIGHT / 2,
            width: HOLE_WIDTH, height: HOLE_HEIGHT, "data-hole": `${column + 1}:${row}`,
        })))];
}

/** It follows the reader until the user picks a card.
 * @param {string} address @returns {import("./types.js").Part} */
export function cardViewer(address) {
    const punched = svg("g");
    const picture = svg("svg", { class: "card", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img" },
        ...blankCard(), punched);
    const number = field("Card number", {
        type: "number", min: 1, change: () => pick(Number(number.value) - 1),
    });
    const total = span("");
    const legend = html("pre", { class: "card-text" });
    const hasChanged = changeDetector();
    /** @type {number | undefined} */
    let picked;
    let [index, extent] = [0, 0];

    /** @param {number} wanted */
    function pick(wanted) {
        index = picked = Math.max(Math.min(Math.trunc(wanted) || 0, extent - 1), 0);
    }

    return {
        element: div("card-viewer",
            div("toolbar", html("h2", {}, `Cards at ${address}`),
                button("Previous", () => pick(index - 1)), number, total,
                button("Next", () => pick(index + 1)),
                button("Follow the machine", () => (picked = undefined))),
            div("card-table", picture, legend)),
        wishes: () => ({ card: { device: address, index } }),
        update({ machine, card }) {
            const device = machine?.devices.find((each) => each.address === address);
            extent = device?.extent ?? 0;
            index = picked ?? Math.max((device?.position ?? 0) - 1, 0);
            setText(total, `of ${extent}`);
            if (!hasChanged(card)) return;
            number.value = card ? String(card.index + 1) : "";
            punched.replaceChildren(...(card ? punching(card) : []));
            legend.textContent = card?.text ?? "There are no cards here.";
            picture.setAttribute("aria-label", card ? `Card ${card.index + 1}` : "A blank card");
        },
    };
}
