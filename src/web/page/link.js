// Requests to the program. Their addresses are relative, and so carry the page's token.

const LARGEST_UPLOAD = 256 << 20;

/** Tells of a "trouble", whose detail is the message, and of each order that has been "done". */
export const link = new EventTarget();

/** @param {string} message */
export function complain(message) {
    link.dispatchEvent(new CustomEvent("trouble", { detail: message }));
}

/** @param {string} route @param {BodyInit} body @returns {Promise<any>} */
async function post(route, body) {
    const response = await fetch(route, { method: "POST", body });
    if (!response.ok) throw new Error(await response.text());
    const answer = await response.json();
    if (answer.error !== undefined) throw new Error(answer.error);
    return answer;
}

/** Throws if it fails. @param {string} route @param {object} request */
export function ask(route, request = {}) {
    return post(route, JSON.stringify(request));
}

/** @param {Promise<any>} answer */
async function reported(answer) {
    try {
        return await answer;
    } catch (error) {
        complain(error instanceof Error ? error.message : String(error));
        return null;
    } finally {
        link.dispatchEvent(new Event("done"));
    }
}

/** A failure is shown to the user, and gives null. @param {string} route @param {object} request */
export function order(route, request = {}) {
    return reported(ask(route, request));
}

/** A console command, as its words. @param {string[]} words */
export function command(...words) {
    return order("command", { words });
}

let queue = Promise.resolve();

/** For keystrokes, which must arrive in order. @param {string} route @param {object} request */
export function orderInTurn(route, request) {
    const answer = queue.then(() => order(route, request));
    queue = answer;
    return answer;
}

/** @param {string[]} words */
export function commandInTurn(...words) {
    return orderInTurn("command", { words });
}

/** @param {string} device @param {File} file */
export async function upload(device, file) {
    if (file.size > LARGEST_UPLOAD) return complain(`${file.name}: an upload is at most 256 MB`);
    return reported(post(`upload?${new URLSearchParams({ device, name: file.name })}`, file));
}
