// One source file. The text area is transparent; behind it the lines in sight are drawn, with their
// colours, breakpoints and errors.
import { changeDetector, div, html, span, styled } from "./dom.js";
import { recall, remember } from "./memory.js";

/** @import { Diagnostic, Source } from "./types.js" */

const LINE_HEIGHT = 18; // as in debugger.css
const STATEMENT = /^(\S*)(\s+)(\S+)(\s*)((?:'[^']*'|\S)*)(.*)$/;

/** @typedef {{here: number, breaks: number[], diagnostics: Diagnostic[]}} Marks */

/** @param {string} text */
function coloured(text) {
    const fields = STATEMENT.exec(text);
    if (/^(\*|\s*\.[*\s])/.test(text)) return [span("remark", text)];
    if (!fields) return [span("label", text)];
    const [, label, gap, operation, nextGap, operands, remark] = fields;
    return [span("label", label), gap, span("operation", operation), nextGap, operands, span("remark", remark)];
}

/** @param {string} text @param {number} number @param {Marks} marks */
function drawLine(text, number, { here, diagnostics }) {
    const problems = diagnostics.filter(({ line }) => line === number);
    const classes = `line ${number === here ? "here" : ""} ${problems[0]?.severity ?? ""}`;
    return html("div", { class: classes, "data-line": number }, ...coloured(text),
        problems.length > 0 && span("problem", problems.map(({ message }) => message).join(" · ")));
}

/** @param {Source} source @param {(line: number) => void} toggleBreak */
export function editor(source, toggleBreak) {
    const draftName = `draft ${source.name}`;
    const area = html("textarea", {
        "aria-label": `Source of ${source.name}`, wrap: "off", spellcheck: "false",
        autocapitalize: "off", scroll: draw, input: edited, keydown,
    });
    const [gutter, backdrop] = [div("gutter"), div("backdrop")];
    const element = div("editor",
        html("div", { class: "margin", "aria-hidden": "true" }, gutter),
        div("text", html("div", { class: "behind", "aria-hidden": "true" }, backdrop), area));
    const hasChanged = changeDetector();
    /** @type {Marks} */
    let marks = { here: 0, breaks: [], diagnostics: [] };
    let saved = source;
    /** @type {string[]} */
    let lines = [];

    function draw() {
        const first = Math.floor(area.scrollTop / LINE_HEIGHT);
        const shown = lines.slice(first, first + Math.ceil(area.clientHeight / LINE_HEIGHT) + 1);
        styled(element, "--up", `${first * LINE_HEIGHT - area.scrollTop}px`);
        styled(element, "--left", `${-area.scrollLeft}px`);
        if (!hasChanged([first, shown, marks])) return;
        backdrop.replaceChildren(...shown.map((text, index) => drawLine(text, first + index + 1, marks)));
        gutter.replaceChildren(...shown.map((_, index) => first + index + 1).map((number) => html("div", {
            class: marks.breaks.includes(number) ? "break" : "", "data-gutter": number,
            title: "Set or remove a breakpoint (F9)", mousedown: () => toggleBreak(number),
        }, String(number))));
    }

    function edited() {
        lines = area.value.split("\n");
        remember(draftName, area.value === saved.text ? null : { ...saved, text: area.value });
        draw();
    }

    /** @param {KeyboardEvent} event */
    function keydown(event) {
        if (event.key === "F9") toggleBreak(area.value.slice(0, area.selectionStart).split("\n").length);
    }

    /** @param {number} number */
    function reveal(number) {
        const top = (number - 1) * LINE_HEIGHT;
        if (top < area.scrollTop || top > area.scrollTop + area.clientHeight - 2 * LINE_HEIGHT) {
            area.scrollTop = top - area.clientHeight / 3;
        }
    }

    // A draft keeps the version that it began from, so that it cannot overwrite a newer file.
    const draft = recall(draftName, source);
    saved = { ...source, version: draft.version };
    area.value = draft.text;
    edited();
    return {
        element,
        isEdited: () => area.value !== saved.text,
        draft: () => ({ ...saved, text: area.value }),
        /** Takes the file as it now is. @param {Source} next */
        load(next) {
            saved = next;
            if (area.value !== next.text) area.value = next.text;
            edited();
        },
        /** @param {Marks} next */
        mark(next) {
            if (next.here && next.here !== marks.here) reveal(next.here);
            const [problem] = next.diagnostics;
            if (problem && !next.here && problem !== marks.diagnostics[0]) reveal(problem.line);
            marks = next;
            draw();
        },
        /** @param {number} line @param {number} column */
        goTo(line, column) {
            const before = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
            area.focus();
            area.selectionStart = area.selectionEnd = before + Math.max(column - 1, 0);
            reveal(line);
        },
    };
}
