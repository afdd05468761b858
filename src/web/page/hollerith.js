// The holes that stand for each EBCDIC byte.

/** From the top of the card down. */
export const ROWS = [12, 11, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

const ZONES = [[12], [11], [0], []];
const DOUBLE_ZONES = [[12, 0], [12, 11], [11, 0], [12, 11, 0]];

/** @type {Record<number, number[]>} */
const EXCEPTIONS = {
    0x40: [], 0x50: [12], 0x60: [11], 0x61: [0, 1], 0x6A: [12, 11], 0x70: [12, 11, 0],
    0xC0: [12, 0], 0xD0: [11, 0], 0xE0: [0, 8, 2], 0xE1: [11, 0, 9, 1], 0xF0: [0],
};

/** @param {number} code @returns {number[]} */
export function holesOf(code) {
    const [quadrant, zone, digit] = [code >> 6, code >> 4 & 3, code & 15];
    const single = ZONES[zone];
    const double = DOUBLE_ZONES[zone];
    const withEight = [8, digit & 7];
    if (code in EXCEPTIONS) return EXCEPTIONS[code];
    if (digit === 0) return quadrant === 0 ? [...double, 9, 8, 1] : [...double, 8, 1];
    switch (quadrant) {
    case 0:
        return [...single, 9, ...(digit <= 8 ? [digit] : withEight)];
    case 1:
        return digit <= 8 ? [...double, 9, digit] : [...single, ...withEight];
    case 2:
        return [...double, ...(digit <= 9 ? [digit] : withEight)];
    default:
        return digit <= 9 ? [...single, digit] : [...double, 9, ...withEight];
    }
}
