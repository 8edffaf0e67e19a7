// A chart as files: a drawing that needs no style sheet, a picture of that, and its numbers.

const PRINT_STYLE = "text { font: 12px sans-serif; fill: #333 } .grid { stroke: #e2e5ea } " +
    ".dashes { filter: brightness(0.6) } .cursor { display: none }";
const PICTURE_SCALE = 3;

function dataUrl(type, text) {
    return `data:${type};charset=utf-8,${encodeURIComponent(text)}`;
}

// The legend's keys, in rows above the plot.
function printedLegend(curves) {
    let [x, y] = [BOX.left, 14];
    const keys = curves.flatMap(curve => {
        const width = 36 + 6.6 * curve.label.length;
        [x, y] = x > BOX.left && x + width > BOX.width ? [BOX.left, y + 16] : [x, y];
        x += width;
        return [svg("path", {class: curve.style, d: `M${x - width} ${y - 4}h18`, "stroke-width": 3,
                             stroke: HUES[curve.hue % HUES.length],
                             "stroke-dasharray": {dashes: "5 3", dots: "0 6 6 6"}[curve.style] ?? "none"}),
                svg("text", {x: x - width + 23, y}, curve.label)];
    });
    return {keys, height: keys.length > 0 ? y + 4 : 0};
}

function drawingOf(chart) {
    const legend = printedLegend(chart.curves.length > 1 ? chart.visible : []);
    const [width, height] = [BOX.width, BOX.height + legend.height];
    const drawing = svg("svg", {width, height, viewBox: `0 0 ${width} ${height}`},
        svg("style", {}, PRINT_STYLE), svg("rect", {width, height, fill: "white"}), legend.keys,
        svg("g", {transform: `translate(0 ${legend.height})`}, [...chart.picture.cloneNode(true).children]));
    return dataUrl("image/svg+xml", new XMLSerializer().serializeToString(drawing));
}

async function pictureOf(chart) {
    const image = await new Promise(resolve => html("img", {load: event => resolve(event.target), src: drawingOf(chart)}));
    const canvas = html("canvas", {width: PICTURE_SCALE * image.width, height: PICTURE_SCALE * image.height});
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.toDataURL();
}

// An apostrophe goes before text that a spreadsheet would run.
function csvCell(value) {
    if (typeof value !== "string") {
        return Number.isFinite(value) ? String(value) : "";
    }
    const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function dataOf(chart) {
    return dataUrl("text/csv", chart.rows().map(row => `${row.map(csvCell).join(",")}\n`).join(""));
}

function downloads(chart) {
    const save = async (extension, make) => {
        const title = chart.node.closest(".card").firstChild.textContent;
        html("a", {download: `${title}.${extension}`, href: await make(chart)}).click();
    };
    return html("p", {class: "note downloads"}, "Save",
        Object.entries({svg: drawingOf, png: pictureOf, csv: dataOf}).map(
            ([extension, make]) => html("button", {click: () => save(extension, make)}, extension.toUpperCase())));
}

