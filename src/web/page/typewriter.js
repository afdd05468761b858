// A console typewriter, or the terminal of a program under `ferrite run`. Typing is in red.
import { button, div, field, form, html, setText, span, styled } from "./dom.js";
import { commandInTurn, orderInTurn } from "./link.js";
import { PROGRAM_ROLL, rollReader } from "./rolls.js";

const RED = "\x0E";
const BLACK = "\x0F";
const MOST_SHOWN = 200_000; // characters
const [FEWEST_COLUMNS, MOST_COLUMNS] = [48, 80]; // that the type shrinks to fit

/** @param {string} name */
function sheet(name) {
    const text = html("pre");
    const element = html("div", { class: "sheet", role: "log", tabindex: 0, "aria-label": name }, text);
    let length = 0;
    let [column, columns] = [0, FEWEST_COLUMNS];

    /** @param {string} piece */
    function widenFor(piece) {
        piece.split("\n").forEach((line, index) => {
            column = (index ? 0 : column) + line.length;
            columns = Math.min(Math.max(columns, column), MOST_COLUMNS);
        });
        styled(text, "--columns", columns);
    }

    /** @param {string} piece @param {boolean} isTyped */
    function add(piece, isTyped) {
        text.append(isTyped ? span("typed", piece) : piece.replace(/\r\n?|\f/g, "\n"));
        length += piece.length;
        widenFor(piece);
    }

    return {
        element,
        clear() {
            text.replaceChildren();
            length = 0;
        },
        /** @param {string} more */
        print(more) {
            const isAtEnd = element.scrollHeight - element.scrollTop - element.clientHeight < 40;
            for (const piece of more.slice(-MOST_SHOWN).split(RED)) {
                const end = piece.indexOf(BLACK);
                if (end > 0) add(piece.slice(0, end), true);
                add(piece.slice(end + 1), false);
            }
            while (length > MOST_SHOWN && text.childNodes.length > 1) {
                length -= text.childNodes[0].textContent?.length ?? 0;
                text.childNodes[0].remove();
            }
            if (isAtEnd) element.scrollTop = element.scrollHeight;
        },
    };
}

/** @param {string} address Or PROGRAM_ROLL. @returns {import("./types.js").Part} */
export function typewriter(address) {
    const isProgram = address === PROGRAM_ROLL;
    const name = isProgram ? "Program" : `Typewriter ${address}`;
    const paper = sheet(`${name} output`);
    const read = rollReader(address, paper.clear);
    const line = field(`${name} input`, { placeholder: "Type a line" });
    const plate = span("plate", name);
    const proceed = span("proceed", "Proceed");

    async function enter() {
        const text = line.value;
        line.value = "";
        const answer = await (isProgram ? orderInTurn("input", { text })
            : commandInTurn("/", text, address));
        if (!answer) line.value ||= text;
    }

    return {
        element: div("typewriter", paper.element,
            form("keyboard", enter, div("keyboard-top", plate, proceed,
                isProgram ? button("End of input", () => orderInTurn("input", { end: true }))
                    : button("Request", () => commandInTurn("i", address))), line)),
        update({ machine, program }) {
            const device = machine?.devices.find((each) => each.address === address);
            const more = read();
            if (more) paper.print(more);
            if (!isProgram && device) setText(plate, `${device.type} at ${address}`);
            proceed.classList.toggle("lit", Boolean(isProgram ? program?.reading : device?.reading));
        },
    };
}
