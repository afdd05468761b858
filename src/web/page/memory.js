// What the page itself remembers over a reload, such as the positions of its switches.

/** @template T @param {string} name @param {T} otherwise @returns {T} */
export function recall(name, otherwise) {
    try {
        return JSON.parse(sessionStorage.getItem(location.pathname + name) ?? "null") ?? otherwise;
    } catch {
        return otherwise;
    }
}

/** @param {string} name @param {unknown} value */
export function remember(name, value) {
    try {
        sessionStorage.setItem(location.pathname + name, JSON.stringify(value));
    } catch {
        // Storage is full or forbidden, and the page does without.
    }
}
