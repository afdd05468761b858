// What the program answers to a `view` request, and the shape of the page's own parts.

/**
 * @typedef {object} Device
 * @property {string} address
 * @property {string} type
 * @property {string} kind
 * @property {string | null} medium
 * @property {number} commands A count that rises while it works.
 * @property {number} position
 * @property {number} extent
 * @property {boolean} reading A typewriter is waiting for a line.
 *
 * @typedef {object} Machine
 * @property {string} name
 * @property {string} activity
 * @property {number} instructions
 * @property {number} translated
 * @property {number} seconds On the host's clock.
 * @property {boolean} past It has gone back.
 * @property {Device[]} devices
 *
 * @typedef {object} Panel A row has a digit from 0 to w for each lamp, the rightmost first.
 * @property {string} lights
 * @property {string} status
 * @property {string} address
 * @property {string} instruction
 * @property {string} register
 * @property {Record<string, number>} switches
 *
 * @typedef {[text: string, colour: number, background: number, highlight: number,
 *     isInput: boolean]} Run
 * @typedef {{device: string, rows: Run[][], columns: number, cursor: number,
 *     locked: boolean}} Screen
 * @typedef {{index: number, codes: number[], text: string}} Card
 * @typedef {{start: number, end: number, text: string}} Piece Of a roll of paper.
 * @typedef {{reading: boolean, outcome: {failed: boolean, report: string} | null}} Program
 *
 * @typedef {{file: string, number: number}} Line
 * @typedef {{id: number, kind: string, address: string, line: Line | null,
 *     condition: string}} Trap
 * @typedef {object} Debugging
 * @property {string} address
 * @property {Line | null} line
 * @property {string} stop
 * @property {{title: string, values: [string, string][]}[]} registers
 * @property {{address: string, code: string, text: string, label: string}[]} code
 * @property {{trouble: string, rows: [string, string, string][]}} storage
 * @property {Trap[]} traps
 *
 * @typedef {{index: number, name: string, text: string, version: string}} Source
 * @typedef {{severity: string, file: string, line: number, column: number,
 *     message: string}} Diagnostic
 *
 * @typedef {object} View
 * @property {number} run It changes when a program is built again.
 * @property {Record<string, Piece>} papers
 * @property {Machine} [machine] There is none while a program has errors.
 * @property {Program} [program]
 * @property {Panel} [panel]
 * @property {Screen} [screen]
 * @property {Card} [card]
 * @property {Debugging} [debugging]
 *
 * @typedef {object} Part
 * @property {HTMLElement} element
 * @property {(view: View) => void} update
 * @property {() => object} [wishes] What it wants in the next view.
 */
export {};
