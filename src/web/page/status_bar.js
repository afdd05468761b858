// The foot of the page: the console's messages, the page's own troubles, and the count.
import { div, html, setText, span } from "./dom.js";
import { link } from "./link.js";
import { MESSAGE_ROLL, rollReader } from "./rolls.js";

const MOST_MESSAGES = 200;
const ALERT_MILLISECONDS = 8000;

/** @returns {import("./types.js").Part} */
export function statusBar() {
    const latest = html("span", { role: "status" });
    const log = html("pre", { tabindex: 0, "aria-label": "Messages" });
    const alert = html("div", { class: "alert", role: "alert" });
    const count = span("count");
    const read = rollReader(MESSAGE_ROLL, () => setText(latest, ""));
    /** @type {string[]} */
    let messages = [];
    let timer = 0;

    /** @param {string[]} lines */
    function add(lines) {
        messages = messages.concat(lines).slice(-MOST_MESSAGES);
        latest.textContent = lines.at(-1) ?? "";
        log.textContent = messages.join("\n");
        log.scrollTop = log.scrollHeight;
    }

    link.addEventListener("trouble", (event) => {
        const message = /** @type {CustomEvent<string>} */ (event).detail;
        add([message]);
        alert.textContent = message;
        clearTimeout(timer);
        timer = setTimeout(() => alert.replaceChildren(), ALERT_MILLISECONDS);
    });
    return {
        element: html("footer", {},
            html("details", {}, html("summary", {}, span("caption", "Messages"), latest), log),
            count, div("alerts", alert)),
        update({ machine }) {
            const text = read().trimEnd();
            if (text) add(text.split("\n"));
            setText(count, machine ? `${machine.instructions.toLocaleString("en")} instructions` : "");
        },
    };
}
