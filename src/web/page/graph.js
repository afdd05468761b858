// Instructions a second, and the share of them that ran as translated code.
import { div, html, setText, span, svg } from "./dom.js";

const POINTS = 60;
const SECONDS_BETWEEN_POINTS = 0.5;
const HEIGHT = 100;

const rateFormat = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });

/** @param {number} rate */
function nameRate(rate) {
    const power = Math.min(Math.max(Math.floor(Math.log10(rate) / 3), 0), 3);
    return rateFormat.format(rate / 1000 ** power) + ["", " thousand", " million", " billion"][power];
}

/** @param {number[]} values @param {number} most */
function area(values, most) {
    const first = POINTS - values.length;
    const points = values.map((value, index) => `${first + index},${HEIGHT - value / most * HEIGHT}`);
    return `${first},${HEIGHT} ${points.join(" ")} ${POINTS - 1},${HEIGHT}`;
}

/** @returns {import("./types.js").Part} */
export function speedGraph() {
    const rate = html("b", {}, "0");
    const share = html("b", {}, "0%");
    const all = svg("polygon", { class: "interpreted" });
    const translated = svg("polygon", { class: "translated" });
    /** @type {{all: number, translated: number}[]} */
    let points = [];
    /** @type {import("./types.js").Machine | undefined} */
    let last;

    function draw() {
        const most = Math.max(...points.map((point) => point.all), 1) * 1.15;
        const latest = points[points.length - 1];
        all.setAttribute("points", area(points.map((point) => point.all), most));
        translated.setAttribute("points", area(points.map((point) => point.translated), most));
        setText(rate, nameRate(latest.all));
        setText(share, `${Math.round(100 * latest.translated / (latest.all || 1))}%`);
    }

    return {
        element: html("section", { class: "graph", "aria-label": "Speed" },
            div("figures", div("", rate, span("", "instructions a second")),
                div("share", share, span("", "translated"))),
            svg("svg", {
                viewBox: `0 0 ${POINTS - 1} ${HEIGHT}`, preserveAspectRatio: "none", role: "img",
                "aria-label": "Speed over the last half minute",
            }, all, translated)),
        update({ machine }) {
            const seconds = machine && last ? machine.seconds - last.seconds : NaN;
            if (seconds < SECONDS_BETWEEN_POINTS) return;
            if (machine && last) {
                const done = Math.max(machine.instructions - last.instructions, 0);
                const fast = Math.min(Math.max(machine.translated - last.translated, 0), done);
                points = [...points.slice(1 - POINTS), { all: done / seconds, translated: fast / seconds }];
                draw();
            }
            last = machine;
        },
    };
}
