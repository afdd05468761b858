// Making elements. Strings only ever become text nodes and attribute values, never markup.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes A function listens for the event of its name.
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") element.addEventListener(name, value);
        else if (value !== false) element.setAttribute(name, value === true ? "" : String(value));
    }
    for (const child of children) if (child) element.append(child);
    return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = {}, ...children) {
    return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
export function svg(tag, attributes = {}, ...children) {
    return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} className @param {Child[]} children */
export function div(className, ...children) {
    return html("div", { class: className }, ...children);
}

/** @param {string} className @param {Child[]} children */
export function span(className, ...children) {
    return html("span", { class: className }, ...children);
}

/** @param {string} label @param {() => unknown} click @param {Attributes} attributes */
export function button(label, click, attributes = {}) {
    return html("button", { type: "button", click, ...attributes }, label);
}

/** @param {string} label @param {Attributes} attributes */
export function field(label, attributes = {}) {
    return html("input", {
        "aria-label": label, autocomplete: "off", spellcheck: "false", ...attributes,
    });
}

/** @param {string} className @param {() => unknown} action @param {Child[]} children */
export function form(className, action, ...children) {
    const submit = (/** @type {Event} */ event) => {
        event.preventDefault();
        action();
    };
    return html("form", { class: className, submit }, ...children);
}

/**
 * Sets a custom property of the style.
 * @template {HTMLElement | SVGElement} T
 * @param {T} element @param {string} name @param {string | number} value
 */
export function styled(element, name, value) {
    if (element.style.getPropertyValue(name) !== String(value)) {
        element.style.setProperty(name, String(value));
    }
    return element;
}

/** Leaves text alone that is already right, and so keeps a selection in it.
 * @param {Node} node @param {string} text */
export function setText(node, text) {
    if (node.textContent !== text) node.textContent = text;
}

/** Makes a function that tells whether its argument differs from the last. */
export function changeDetector() {
    let last = "";
    return (/** @type {unknown} */ value) => last !== (last = JSON.stringify([value]));
}

/** @param {string} name @param {Blob} contents */
export function saveFile(name, contents) {
    const href = URL.createObjectURL(contents);
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
