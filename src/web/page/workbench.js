// The source files of `ferrite run`: loading, saving, and what the assembler said of them.
import { editor } from "./editor.js";
import { ask, order } from "./link.js";

/** @import { Diagnostic, Source } from "./types.js" */

/** @param {(file: string, line: number) => void} toggleBreak */
export function workbench(toggleBreak) {
    /** @type {Map<string, ReturnType<typeof editor>>} */
    const editors = new Map();
    /** @type {Diagnostic[]} */
    let diagnostics = [];

    /** @param {(name: string) => boolean} mayReplace */
    async function load(mayReplace) {
        /** @type {Source[]} */
        const sources = (await ask("sources")).sources;
        for (const source of sources) {
            const open = editors.get(source.name);
            if (!open) editors.set(source.name, editor(source, (line) => toggleBreak(source.name, line)));
            else if (!open.isEdited() || mayReplace(source.name)) open.load(source);
        }
    }

    return {
        editors,
        diagnostics: () => diagnostics,
        isEdited: () => [...editors.values()].some((each) => each.isEdited()),
        /** After each assembly. */
        async refresh() {
            await load(() => false);
            diagnostics = (await ask("diagnostics")).diagnostics;
        },
        revert: () => load(() => true),
        /** False if a file could not be saved. Its editor then keeps the text. */
        async save() {
            for (const [name, each] of editors) {
                if (!each.isEdited()) continue;
                if (!await order("save", each.draft())) return false;
                await load((other) => other === name);
            }
            return true;
        },
    };
}
