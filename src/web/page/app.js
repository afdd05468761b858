// The frame of the page, and the loop that asks for views. Only the visible room is updated.
import { debuggerRoom } from "./debugger_room.js";
import { devicesRoom } from "./devices_room.js";
import { div, html, setText, span } from "./dom.js";
import { ask, link } from "./link.js";
import { recall, remember } from "./memory.js";
import { panelRoom } from "./panel_room.js";
import { extendRolls, rollWishes } from "./rolls.js";
import { statusBar } from "./status_bar.js";
import { tabs } from "./tabs.js";
import { terminalsRoom } from "./terminals_room.js";

/** @import { Part, View } from "./types.js" */

const FRAME_MILLISECONDS = 80;
const RETRY_MILLISECONDS = 1000;

/** @type {Record<string, string>} */
const TITLES = {
    "s360": "IBM System/360", "s360-1964": "IBM System/360 (1964)", "s370": "IBM System/370",
    "nssc2": "NASA NSSC-II", "u1100": "UNIVAC 1100/80",
};

/** @type {Record<string, Part>} */
const rooms = {
    Panel: panelRoom(), Terminals: terminalsRoom(), Devices: devicesRoom(), Debugger: debuggerRoom(),
};
const navigation = tabs("Rooms", enter);
const title = span("machine-name");
const activity = html("span", { class: "activity", "data-testid": "activity" });
const status = statusBar();
let roomName = recall("room", "");
let isHurried = false;
let wake = () => {};

function hurry() {
    isHurried = true;
    wake();
}

/** @param {string} name */
function enter(name) {
    roomName = name;
    remember("room", name);
    navigation.show(Object.keys(rooms), name);
    for (const [each, room] of Object.entries(rooms)) room.element.hidden = each !== name;
    hurry();
}

/** @param {string} text @param {string} state */
function showActivity(text, state) {
    setText(activity, text);
    if (activity.dataset.state !== state) activity.dataset.state = state;
    document.body.classList.toggle("disconnected", state === "lost");
}

/** @param {View} view */
function showHeading({ machine, program }) {
    const state = program?.outcome ? "ended" : machine?.activity ?? "not assembled";
    showActivity(machine?.past ? `${state}, in the past` : state, state);
    if (machine && title.textContent !== TITLES[machine.name]) {
        title.textContent = TITLES[machine.name];
        document.title = `${title.textContent} · Ferrite`;
    }
}

/** Returns how long to wait before the next. */
async function refresh() {
    const room = rooms[roomName];
    /** @type {View | null} */
    const view = await ask("view", { ...rollWishes(), ...room?.wishes?.() }).catch(() => null);
    if (!view) {
        showActivity("not connected", "lost");
        return RETRY_MILLISECONDS;
    }
    extendRolls(view);
    showHeading(view);
    status.update(view);
    if (!room) enter(view.program ? "Debugger" : "Panel");
    else if (room === rooms[roomName]) room.update(view);
    return document.hidden ? RETRY_MILLISECONDS : FRAME_MILLISECONDS;
}

async function watchMachine() {
    for (;;) {
        isHurried = false;
        const delay = await refresh().catch((error) => {
            reportError(error);
            return RETRY_MILLISECONDS;
        });
        await new Promise((resolve) => {
            wake = () => resolve(null);
            setTimeout(resolve, isHurried ? 0 : delay);
        });
    }
}

for (const [name, { element }] of Object.entries(rooms)) {
    element.classList.add("room");
    element.setAttribute("role", "tabpanel");
    element.setAttribute("aria-label", name);
}
document.body.append(
    html("header", {},
        html("h1", {}, html("img", { src: "core.svg", alt: "" }), "Ferrite"),
        navigation.element, div("heading", title, activity)),
    html("main", {}, ...Object.values(rooms).map((room) => room.element)),
    status.element);
// A file that misses its drive must not replace the page.
for (const type of ["dragover", "drop"]) addEventListener(type, (event) => event.preventDefault());
document.addEventListener("visibilitychange", hurry);
link.addEventListener("done", hurry);
enter(roomName);
watchMachine();
