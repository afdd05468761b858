// Fan-fold paper. Only the pages that are in sight are drawn.
import { button, changeDetector, div, html, saveFile, setText, span, styled } from "./dom.js";
import { Forms } from "./forms.js";
import { makePdf } from "./pdf.js";
import { rollReader, rollText } from "./rolls.js";

/** @param {string} text */
function withoutRibbon(text) {
    return text.replaceAll("\x0E", "").replaceAll("\x0F", "");
}

/** @param {import("./forms.js").Page} page @param {number} index @param {number} number */
function drawPage(page, index, number) {
    const lines = Array.from(page, (strikes) => div("", ...(strikes ?? []).map((each) => span("", each))));
    return styled(html("section", { class: "page", "aria-label": `Page ${number}` }, ...lines),
        "--page", index);
}

/**
 * @param {string} name Of its roll.
 * @param {string} title
 * @param {number} length Lines on a form.
 * @returns {import("./types.js").Part}
 */
export function printerPaper(name, title, length) {
    let forms = new Forms(length);
    let printed = 0;
    const read = rollReader(name, () => (forms = new Forms(length)));
    const stack = styled(div("fanfold"), "--lines", length);
    const window = html("div", { class: "paper-window", tabindex: 0, "aria-label": title, scroll: draw }, stack);
    const count = span("");
    const hasChanged = changeDetector();

    function draw() {
        const height = stack.offsetHeight / forms.pages.length;
        const first = Math.max(Math.floor(window.scrollTop / height) - 1, 0);
        const end = Math.ceil((window.scrollTop + window.clientHeight) / height) + 1;
        if (!hasChanged([first, end, printed, forms.pages.length, forms.line])) return;
        stack.replaceChildren(...forms.pages.slice(first, end).map((page, index) =>
            drawPage(page, first + index, forms.dropped + first + index + 1)));
    }

    /** Where to scroll to for the last printed line to be near the bottom. */
    function endOfPrinting() {
        const { pages } = forms;
        const last = pages.length - (pages.length > 1 && !pages[pages.length - 1].length ? 2 : 1);
        const lines = last * length + pages[last].length + 6;
        return Math.max(stack.offsetHeight * lines / (pages.length * length) - window.clientHeight, 0);
    }

    /** @param {string} text */
    function print(text) {
        const isFollowing = window.scrollTop >= endOfPrinting() - 100;
        forms.print(withoutRibbon(text));
        printed += text.length;
        styled(styled(stack, "--pages", forms.pages.length), "--columns", forms.columns);
        if (isFollowing && text) window.scrollTop = endOfPrinting();
    }

    const saveText = () =>
        saveFile(`printer-${name}.txt`, new Blob([withoutRibbon(rollText(name))], { type: "text/plain" }));
    const savePdf = () =>
        saveFile(`printer-${name}.pdf`, new Blob([makePdf(forms)], { type: "application/pdf" }));
    return {
        element: div("printer-paper", div("toolbar", html("h2", {}, title), count,
            button("Save as text", saveText), button("Save as PDF", savePdf)), window),
        update() {
            print(read());
            setText(count, forms.pages.length === 1 ? "1 page" : `${forms.pages.length} pages`);
            draw();
        },
    };
}
