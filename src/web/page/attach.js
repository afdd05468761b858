// The form that adds a device to the machine.
import { field, form, html } from "./dom.js";
import { order } from "./link.js";

/** @typedef {[type: string, name: string, address: string]} Offer */

/** @param {Offer[]} offers */
export function attachForm(offers) {
    const address = field("Address of the new device", { value: offers[0][2], size: 4 });
    /** @type {HTMLSelectElement} */
    const type = html("select", {
        "aria-label": "Type of the new device",
        change: () => (address.value = offers[type.selectedIndex][2]),
    }, ...offers.map(([value, name]) => html("option", { value }, name)));
    return form("attach", () => order("attach", { device: address.value.trim(), type: type.value }),
        type, address, html("button", {}, "Attach"));
}
