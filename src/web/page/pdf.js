// Forms as a PDF: green-bar paper, ten characters and six lines to the inch, in Courier.

const CHARACTER_WIDTH = 7.2; // points
const LINE_HEIGHT = 12;
const MARGIN = 60;
const LINES_IN_BAR = 3;
const FIRST_PAGE_OBJECT = 4;

/** The font has Latin-1. @param {string} text */
function literal(text) {
    const bytes = [...text].map((character) => {
        const code = character.codePointAt(0) ?? 0;
        if (code > 0xFF) return "?";
        return /[ -~]/.test(character) && !"()\\".includes(character)
            ? character : `\\${code.toString(8).padStart(3, "0")}`;
    });
    return `(${bytes.join("")})`;
}

/** @param {import("./forms.js").Page} page @param {number} width @param {number} height */
function contents(page, width, height) {
    const bar = LINES_IN_BAR * LINE_HEIGHT;
    const steps = ["0.88 0.95 0.88 rg"];
    for (let top = height; top > 0; top -= 2 * bar) {
        steps.push(`${MARGIN - 10} ${top - bar} ${width - 2 * MARGIN + 20} ${bar} re f`);
    }
    steps.push("0 g BT /F1 12 Tf");
    page.forEach((strikes, line) => strikes?.forEach((strike) =>
        steps.push(`1 0 0 1 ${MARGIN} ${height - (line + 1) * LINE_HEIGHT + 3} Tm ${literal(strike)} Tj`)));
    return `${steps.join("\n")}\nET`;
}

/** @param {string[]} objects Numbered from 1, the catalogue first. They are all ASCII. */
function assemble(objects) {
    let file = "%PDF-1.4\n";
    let table = "0000000000 65535 f \n";
    objects.forEach((object, index) => {
        table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
        file += `${index + 1} 0 obj\n${object}\nendobj\n`;
    });
    const size = objects.length + 1;
    return `${file}xref\n0 ${size}\n${table}trailer\n<< /Size ${size} /Root 1 0 R >>\n`
        + `startxref\n${file.length}\n%%EOF\n`;
}

/** @param {import("./forms.js").Forms} forms */
export function makePdf({ pages, columns, length }) {
    const width = Math.ceil(columns * CHARACTER_WIDTH) + 2 * MARGIN;
    const height = length * LINE_HEIGHT;
    const used = pages.length > 1 && !pages[pages.length - 1].length ? pages.slice(0, -1) : pages;
    const numberOf = (/** @type {number} */ index) => FIRST_PAGE_OBJECT + 2 * index;
    return assemble([
        "<< /Type /Catalog /Pages 2 0 R >>",
        `<< /Type /Pages /Count ${used.length} /MediaBox [0 0 ${width} ${height}] `
            + "/Resources << /Font << /F1 3 0 R >> >> "
            + `/Kids [${used.map((_, index) => `${numberOf(index)} 0 R`).join(" ")}] >>`,
        "<< /Type /Font /Subtype /Type1 /BaseFont /Courier /Encoding /WinAnsiEncoding >>",
        ...used.flatMap((page, index) => {
            const stream = contents(page, width, height);
            return [`<< /Type /Page /Parent 2 0 R /Contents ${numberOf(index) + 1} 0 R >>`,
                `<< /Length ${stream.length} >>\nstream\n${stream}\nendstream`];
        }),
    ]);
}
