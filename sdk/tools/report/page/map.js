// A quantity on a grid, as coloured cells. Its one curve's points are {x, y, value}.

const MAP_RIGHT = BOX.right - 70;

// From the first cell's outer edge to the last's, and a cell's width.
function cellSpan(values) {
    const [low, high] = extent(values);
    const step = (high - low) / (new Set(values).size - 1) || 1;
    return {ends: [low - step / 2, high + step / 2], step};
}

function fillOf(level) {
    return `rgb(${shadeOf(level).map(Math.round)})`;
}

function colourBar(low, high) {
    const height = (BOX.bottom - BOX.top) / SHADES;
    const axis = makeAxis([low, high], BOX.bottom, BOX.top, {});
    return [
        ...Array.from({length: SHADES}, (_, i) => svg("rect", {
            x: MAP_RIGHT + 10, y: BOX.bottom - (i + 1) * height, width: 12, height,
            fill: fillOf(high > low ? (i + 0.5) / SHADES : 0), "shape-rendering": "crispEdges"})),
        ...axis.ticks.map(tick => svg("text", {x: MAP_RIGHT + 26, y: axis.place(tick) + 4}, axis.name(tick))),
    ];
}

class MapChart extends Chart {
    draw() {
        this.visible = this.curves;
        const {points, label} = this.curves[0];
        const [across, up] = ["x", "y"].map(key => cellSpan(points.map(point => point[key])));
        const x = this.x = makeAxis(across.ends, BOX.left, MAP_RIGHT, {});
        const y = this.y = makeAxis(up.ends, BOX.bottom, BOX.top, {});
        const [low, high] = extent(points.map(point => point.value));
        const cells = points.filter(point => isKnown(point) && Number.isFinite(point.value)).map(point => svg("rect", {
            class: "cell", x: x.place(point.x - across.step / 2), y: y.place(point.y + up.step / 2),
            width: x.place(across.step) - x.place(0), height: y.place(0) - y.place(up.step),
            fill: fillOf((point.value - low) / (high - low) || 0), "shape-rendering": "crispEdges"}));
        this.picture.replaceChildren(...drawAxes(x, y, this.options, MAP_RIGHT), svg("g", {}, cells),
            ...colourBar(low, high), svg("text", {x: MAP_RIGHT + 10, y: BOX.height - 6}, label));
    }

    rows() {
        const {points, label} = this.curves[0];
        return [[this.options.xLabel, this.options.yLabel, label], ...points.map(({x, y, value}) => [x, y, value])];
    }

    describe(point) {
        return `${point.label}: ${numeral(point.value, 8)} at ${numeral(point.x)}, ${numeral(point.y)}`;
    }
}

function mapCard(title, plot, table) {
    const names = columnsOf(plot, "colors");
    const curves = label => {
        const [x, y, value] = [plot.x, plot.y, label].map(name => table.columns.indexOf(name));
        return [{label, points: table.rows.map(
            row => ({x: asNumber(row[x]), y: asNumber(row[y]), value: asNumber(row[value])}))}];
    };
    const note = table.stride > 1 ? `One ${plot.x} in ${table.stride} of ${table.name}.` : "";
    const chart = new MapChart(curves(names[0]), {xLabel: plot.x, yLabel: plot.y, note});
    return card(title,
        html("div", {class: "controls"}, menu("Colour by", names, 0, index => chart.show(curves(names[index])))),
        chart.node);
}

