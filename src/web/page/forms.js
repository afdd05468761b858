// A printer's output, laid out on forms. A line is a list of strikes, one for each overprinting.

const MOST_PAGES = 10_000;
export const USUAL_COLUMNS = 132;

/** @typedef {(string[] | undefined)[]} Page */

export class Forms {
    /** @param {number} length Lines on a form. */
    constructor(length) {
        this.length = length;
        /** @type {Page[]} */
        this.pages = [[]];
        this.dropped = 0;
        this.columns = USUAL_COLUMNS;
        this.line = 0;
        this.isStriking = false;
    }

    /** Takes line feeds, form feeds and bare carriage returns as a printer's file has them.
     * @param {string} text */
    print(text) {
        for (const piece of text.split(/([\r\n\f])/)) {
            if (piece === "\n") this.line++;
            else if (piece === "\f") this.eject();
            else if (piece && piece !== "\r") this.strike(piece);
            if (piece) this.isStriking = !"\r\n\f".includes(piece);
        }
        this.dropped += this.pages.splice(0, Math.max(this.pages.length - MOST_PAGES, 0)).length;
    }

    /** A skip before anything has been printed wastes no page. */
    eject() {
        if (this.pages.length > 1 || this.pages[0].length) this.pages.push([]);
        this.line = 0;
    }

    /** @param {string} text */
    strike(text) {
        for (; this.line >= this.length; this.line -= this.length) this.pages.push([]);
        const strikes = this.pages[this.pages.length - 1][this.line] ??= [];
        const whole = (this.isStriking ? strikes.pop() ?? "" : "") + text;
        strikes.push(whole);
        this.columns = Math.max(this.columns, whole.length);
    }
}
