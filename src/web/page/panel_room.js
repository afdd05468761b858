// The front panel, with the speed graph and the console typewriter beside it.
import { div } from "./dom.js";
import { speedGraph } from "./graph.js";
import { ibmPanel } from "./panel_ibm.js";
import { nsscPanel } from "./panel_nssc.js";
import { univacPanel } from "./panel_univac.js";
import { PROGRAM_ROLL } from "./rolls.js";
import { typewriter } from "./typewriter.js";

/** @import { Device, Part, View } from "./types.js" */

/** The typewriter that has worked hardest, or else the customary one. @param {View} view */
function consoleOf({ machine, program }) {
    const rank = (/** @type {Device} */ device) => device.commands + (device.address === "01F" ? 0.5 : 0);
    const typewriters = machine?.devices.filter((device) => device.kind === "typewriter") ?? [];
    return program ? PROGRAM_ROLL : typewriters.sort((a, b) => rank(b) - rank(a))[0]?.address;
}

/** @returns {Part} */
export function panelRoom() {
    const stage = div("stage");
    const desk = div("desk", div("empty", "This machine has no typewriter."));
    const graph = speedGraph();
    /** @type {{name: string, part: import("./panel_parts.js").FrontPanel} | undefined} */
    let front;
    /** @type {{name: string, part: Part} | undefined} */
    let keyboard;

    /** @param {View} view */
    function updatePanel({ machine, panel }) {
        if (!machine || !panel) return;
        const name = `${machine.name} ${Object.keys(panel.switches)} ${panel.switches.cpus}`;
        if (front?.name !== name) {
            const make = { nssc2: nsscPanel, u1100: univacPanel }[machine.name] ?? ibmPanel;
            front = { name, part: make(machine, panel) };
            stage.replaceChildren(front.part.element);
        }
        front.part.show(panel, machine);
    }

    /** It is not exchanged for another while somebody is typing on it. @param {View} view */
    function updateTypewriter(view) {
        const name = consoleOf(view);
        if (name && keyboard?.name !== name && !desk.contains(document.activeElement)) {
            keyboard = { name, part: typewriter(name) };
            desk.replaceChildren(keyboard.part.element);
        }
        keyboard?.part.update(view);
    }

    return {
        element: div("panel-room", stage, div("side", graph.element, desk)),
        wishes: () => ({ panel: { register: front?.part.register() ?? 0 } }),
        update(view) {
            updatePanel(view);
            updateTypewriter(view);
            graph.update(view);
        },
    };
}
