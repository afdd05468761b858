// The page's copy of everything that has been printed, by the name of each device.

const LONGEST_ROLL = 8 << 20;

export const PROGRAM_ROLL = "program";
export const MESSAGE_ROLL = "messages";

/** @type {Map<string, {text: string, dropped: number, bytes: number}>} */
const rolls = new Map();
let run = 0;

/** Tells the program how much the page has. */
export function rollWishes() {
    return { run, papers: Object.fromEntries([...rolls].map(([name, roll]) => [name, roll.bytes])) };
}

/** @param {import("./types.js").View} view */
export function extendRolls(view) {
    if (view.run !== run) rolls.clear();
    run = view.run;
    for (const [name, piece] of Object.entries(view.papers)) {
        const roll = rolls.get(name) ?? { text: "", dropped: 0, bytes: 0 };
        if (piece.start > roll.bytes) roll.text += "\n[earlier output is no longer kept]\n";
        roll.text += piece.text;
        roll.bytes = piece.end;
        const surplus = Math.max(roll.text.length - LONGEST_ROLL, 0);
        if (surplus) roll.text = roll.text.slice(surplus);
        roll.dropped += surplus;
        rolls.set(name, roll);
    }
}

/** @param {string} name */
export function rollText(name) {
    return rolls.get(name)?.text ?? "";
}

/**
 * Makes a function that gives what has been printed since it was last called.
 * @param {string} name
 * @param {() => void} restart Called when the roll has begun again.
 */
export function rollReader(name, restart) {
    let place = 0;
    let knownRun = run;
    return () => {
        if (knownRun !== run) {
            [knownRun, place] = [run, 0];
            restart();
        }
        const roll = rolls.get(name);
        if (!roll || place === roll.dropped + roll.text.length) return "";
        const text = roll.text.slice(Math.max(place - roll.dropped, 0));
        place = roll.dropped + roll.text.length;
        return text;
    };
}
