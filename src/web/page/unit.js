// One device on the floor: its picture, what it is doing, and a place to drop a file.
import { cabinet } from "./cabinets.js";
import { button, div, html, setText, span, styled } from "./dom.js";
import { order, upload } from "./link.js";

/** @import { Device } from "./types.js" */

const BUSY_MILLISECONDS = 400;
const BYTES_ON_HALF_A_REEL = 4e6;

/** @type {Record<string, string>} */
const NAMES = {
    "reader": "Card reader", "punch": "Card punch", "printer": "Printer", "tape": "Tape drive",
    "disk": "Disk", "paper-tape": "Paper tape", "drum": "Drum", "timed": "Timed device",
    "adapter": "Adapter",
};

/** @type {Record<string, string>} */
const MEDIA = { "reader": "deck", "tape": "tape", "paper-tape": "tape" };

/** @param {Device} device */
export function unitName({ kind, address }) {
    return `${NAMES[kind]} ${address}`.trimEnd();
}

/** Two kinds of file are Ferrite's own. @param {Device} device */
function mediumName({ medium }) {
    if (medium?.startsWith("ferrite-tape-")) return "Work tape";
    return medium === "null" ? "No file" : medium ?? "Empty";
}

/** @param {Device} device */
function progress({ kind, medium, position, extent, commands }) {
    const [at, all, given] = [position, extent, commands].map((each) => each.toLocaleString("en"));
    if (medium === null) return kind in MEDIA ? `Drop a ${MEDIA[kind]} here` : "Not ready";
    if (kind === "reader") return `${at} of ${all} cards read`;
    if (kind === "punch") return `${at} cards punched`;
    if (kind === "paper-tape") return `${at} of ${all} frames read`;
    if (kind === "tape") return position ? `At byte ${at}` : "At the load point";
    if (kind === "disk" && extent) return `Cylinder ${at} of ${all}`;
    return commands ? `${given} commands` : "Ready";
}

/** From 0 to 1. A tape's length is not known, so its reel never quite empties.
 * @param {Device} device */
function shareDone({ kind, position, extent }) {
    return position / (kind === "tape" ? position + BYTES_ON_HALF_A_REEL : extent || 1);
}

/** @param {Device} device @param {HTMLElement} target */
function loadingControls(device, target) {
    const name = unitName(device);
    /** @param {FileList | null | undefined} files */
    const take = (files) => files?.length && upload(device.address, files[0]);
    const picker = html("input", {
        type: "file", hidden: true, "aria-label": `File for ${name}`,
        async change() {
            await take(picker.files);
            picker.value = "";
        },
    });
    target.addEventListener("dragover", () => target.classList.add("receiving"));
    target.addEventListener("dragleave", () => target.classList.remove("receiving"));
    target.addEventListener("drop", (event) => {
        target.classList.remove("receiving");
        take(event.dataTransfer?.files);
    });
    const again = device.kind === "reader" ? "Reload" : "Rewind";
    return [picker, button("Mount…", () => picker.click(), { "aria-label": `Mount a file on ${name}` }),
        button(again, () => order("reload", { device: device.address }), { "aria-label": `${again} ${name}` })];
}

/** @param {Device} first @param {(() => void) | undefined} inspect */
export function unit(first, inspect) {
    const name = unitName(first);
    const [medium, doing, actions] = [div("medium"), div("progress"), div("actions")];
    const element = html("section", { class: "unit", "aria-label": name, click: () => inspect?.() },
        cabinet(first.kind),
        div("facts", html("h3", {}, name, span("type", first.type), span("busy-lamp")), medium, doing, actions));
    let last = first;
    let [busyUntil, turn] = [0, 0];

    if (inspect) {
        const what = first.kind === "printer" ? "Paper" : "Cards";
        actions.append(button(what, inspect, { "aria-label": `${what} of ${name}` }));
    }
    if (first.kind in MEDIA) actions.append(...loadingControls(first, element));
    return {
        element,
        /** @param {Device} device @param {boolean} isChosen */
        show(device, isChosen) {
            if (device.commands !== last.commands || device.position !== last.position) {
                busyUntil = performance.now() + BUSY_MILLISECONDS;
                turn += device.kind === "tape" && device.position < last.position ? -50 : 50;
            }
            last = device;
            setText(medium, mediumName(device));
            setText(doing, progress(device));
            styled(styled(element, "--turn", `${turn}deg`), "--done", shareDone(device).toFixed(3));
            element.classList.toggle("busy", performance.now() < busyUntil);
            element.classList.toggle("vacant", device.medium === null);
            element.classList.toggle("chosen", isChosen);
        },
    };
}
