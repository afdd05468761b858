// The debugger, and under `ferrite run` the editor and the program's terminal.
import { button, changeDetector, div, html, span } from "./dom.js";
import { disassembly, registers, storage, toggleTrap, trapList } from "./inspectors.js";
import { order, orderInTurn } from "./link.js";
import { PROGRAM_ROLL } from "./rolls.js";
import { tabs } from "./tabs.js";
import { typewriter } from "./typewriter.js";
import { workbench } from "./workbench.js";

/** @import { Debugging, Diagnostic, Part, Trap, View } from "./types.js" */

const DISASSEMBLY = "Disassembly";

/** The motions are by line in source, and by instruction in the disassembly. */
const MOVES = [
    { name: "Run back", sign: "◀◀", key: "Shift+F8", motions: ["back-run", "back-run"] },
    { name: "Step back", sign: "◀", key: "Shift+F7", motions: ["back-line", "back-instruction"] },
    { name: "Pause", sign: "▮▮", key: "F2", motions: ["pause", "pause"] },
    { name: "Step", sign: "▶", key: "F7", motions: ["line", "instruction"] },
    { name: "Step over", sign: "↷", key: "F10", motions: ["over-line", "over-instruction"] },
    { name: "Step out", sign: "↑", key: "Shift+F10", motions: ["out", "out"] },
    { name: "Continue", sign: "▶▶", key: "F8", motions: ["run", "run"] },
];

/** @param {Trap} trap @param {string} file */
function breaksIn({ kind, line }, file) {
    return kind === "break" && line?.file === file;
}

/** What the assembler said, or how the program ended, or why it has stopped.
 * @param {(diagnostic: Diagnostic) => void} visit */
function noticeBoard(visit) {
    const element = html("div", { class: "notices", role: "status", tabindex: 0, "aria-label": "Outcome" });
    const hasChanged = changeDetector();
    return {
        element,
        /** @param {View} view @param {Diagnostic[]} diagnostics */
        show({ program, machine, debugging }, diagnostics) {
            const outcome = program?.outcome;
            const stop = machine?.activity === "stopped" ? debugging?.stop : "";
            const text = outcome ? outcome.report || "The program has ended normally." : stop;
            if (!hasChanged([text, diagnostics])) return;
            element.replaceChildren(...diagnostics.map((each) => button(
                `${each.line ? `Line ${each.line}: ` : ""}${each.severity}: ${each.message}`,
                () => visit(each), { class: each.severity })));
            if (text) element.prepend(html("pre", { class: outcome?.failed ? "error" : "" }, text.trimEnd()));
        },
    };
}

/** @returns {Part} */
export function debuggerRoom() {
    const bench = workbench((file, line) => toggleTrap(
        latest?.traps.find((trap) => breaksIn(trap, file) && trap.line?.number === line), `${file}:${line}`));
    const [code, registerPane, storagePane, traps] = [disassembly(), registers(), storage(), trapList()];
    const files = tabs("Source or disassembly", choose);
    const notices = noticeBoard(({ file, line, column }) => {
        choose(file);
        bench.editors.get(file)?.goTo(line, column);
    });
    const terminal = typewriter(PROGRAM_ROLL);
    const listing = div("listing");
    const revert = button("Revert", bench.revert, { title: "Drop the edits, and read the files again" });
    const building = div("group",
        button("Assemble and run", () => build(false), { class: "primary", title: "Ctrl+Enter" }),
        button("Assemble and step", () => build(true)), revert);
    const moves = MOVES.map((move) => html("button", {
        type: "button", "aria-label": move.name, title: move.key, click: () => go(move),
    }, span("sign", move.sign), move.name));
    const foot = div("foot", notices.element, terminal.element);
    const [runHasChanged, fileHasChanged] = [changeDetector(), changeDetector()];
    /** @type {Debugging | undefined} */
    let latest;
    let chosen = "";

    /** @param {string} name */
    function choose(name) {
        const names = [...bench.editors.keys(), DISASSEMBLY];
        const shown = names.includes(name) ? name : names[0];
        const element = bench.editors.get(shown)?.element ?? code.element;
        chosen = name;
        files.show(names, shown);
        if (listing.firstChild !== element) listing.replaceChildren(element);
    }

    /** @param {typeof MOVES[number]} move */
    function go({ motions }) {
        const motion = motions[listing.firstChild === code.element ? 1 : 0];
        return (motion === "pause" ? order : orderInTurn)("move", { motion });
    }

    /** Breakpoints in the source are set again on the new program. @param {boolean} held */
    async function build(held) {
        const kept = latest?.traps.filter(({ kind, line }) => kind === "break" && line) ?? [];
        const breaks = kept.map(({ line, condition }) => ({ where: `${line?.file}:${line?.number}`, condition }));
        if (await bench.save()) await order("run", { held, breaks });
    }

    /** @param {KeyboardEvent} event */
    function keydown(event) {
        const move = MOVES.find(({ key }) => key === (event.shiftKey ? "Shift+" : "") + event.key);
        if (element.hidden) return;
        if (move) go(move);
        else if (event.key === "Enter" && (event.ctrlKey || event.metaKey) && !building.hidden) build(false);
        else return;
        event.preventDefault();
    }

    /** @param {View} view */
    function markSources({ debugging, machine }) {
        const line = machine?.activity === "running" ? null : debugging?.line;
        if (line && fileHasChanged(line.file) && chosen !== DISASSEMBLY) chosen = line.file;
        choose(chosen);
        for (const [file, each] of bench.editors) {
            each.mark({
                here: line?.file === file && !each.isEdited() ? line.number : 0,
                breaks: latest?.traps.filter((trap) => breaksIn(trap, file))
                    .map((trap) => trap.line?.number ?? 0) ?? [],
                diagnostics: bench.diagnostics().filter((diagnostic) => diagnostic.file === file),
            });
        }
    }

    const element = div("debugger-room", div("toolbar", building, div("group", ...moves)),
        div("main", files.element, listing, foot),
        div("side", registerPane.element, storagePane.element, traps.element));
    document.addEventListener("keydown", keydown);
    return {
        element,
        wishes: () => ({ debugging: { from: latest?.code[0]?.address ?? "", storage: storagePane.where() } }),
        update(view) {
            const { debugging, machine, program } = view;
            latest = debugging ?? latest;
            if (program && runHasChanged(view.run)) bench.refresh();
            building.hidden = terminal.element.hidden = !program;
            revert.disabled = !bench.isEdited();
            for (const each of moves) each.disabled = !machine;
            element.classList.toggle("unbuilt", !machine);
            markSources(view);
            notices.show(view, bench.diagnostics());
            terminal.update(view);
            if (!debugging || !machine) return;
            for (const pane of [code, traps]) pane.show(debugging);
            for (const pane of [registerPane, storagePane]) pane.show(debugging, machine.instructions);
        },
    };
}
