// Draws curves. A curve is {label, style, hue, points}, and a point is {x, y, spread, label}.

const HUES = ["#3b76d6", "#e8842c", "#cf3a3f", "#2c9c69", "#8a63c9", "#2aa5b8", "#b8961f", "#c75a9d"];
const BOX = {width: 560, height: 290, left: 74, right: 542, top: 10, bottom: 246};

function linearTicks(low, high) {
    const rough = (high - low) / 6;
    const power = 10 ** Math.floor(Math.log10(rough));
    const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
    const first = Math.ceil(low / step - 1e-9);
    return Array.from({length: Math.floor(high / step + 1e-9) - first + 1}, (_, i) => (first + i) * step);
}

function decadeTicks(low, high) {
    return linearTicks(low, high).filter(tick => Math.abs(tick - Math.round(tick)) < 1e-9);
}

// Maps values onto the pixels from `start` to `end`.
function makeAxis(values, start, end, {logarithmic = false, margin = 0, names = null}) {
    const warp = logarithmic ? Math.log10 : value => value;
    let [low, high] = extent(values.map(warp));
    if (low > high) {
        [low, high] = [0, 1];
    }
    const size = Math.max(Math.abs(low), Math.abs(high));
    const pad = high - low > 1e-7 * size ? margin * (high - low) : 0.05 * size || 1;
    [low, high] = [low - pad, high + pad];
    const ticks = names ? names.map((_, i) => i) :
        logarithmic ? decadeTicks(low, high).map(tick => 10 ** tick) : linearTicks(low, high);
    const scientific = !logarithmic && ticks.some(tick => numeral(tick).includes("e"));
    const spell = tick => scientific && tick ? Number(tick.toPrecision(9)).toExponential() : numeral(tick, 9);
    return {
        ticks,
        name: tick => names ? names[tick].slice(-Math.ceil(70 / names.length)) : spell(tick),
        place: value => start + (end - start) * (warp(value) - low) / (high - low),
    };
}

function drawAxes(x, y, {xLabel, yLabel}, right = BOX.right) {
    const middle = {"text-anchor": "middle"};
    return [
        ...x.ticks.flatMap(tick => [
            svg("path", {class: "grid", d: `M${x.place(tick)} ${BOX.top}V${BOX.bottom}`}),
            svg("text", {x: x.place(tick), y: BOX.bottom + 17, ...middle}, x.name(tick))]),
        ...y.ticks.flatMap(tick => [
            svg("path", {class: "grid", d: `M${BOX.left} ${y.place(tick)}H${right}`}),
            svg("text", {x: BOX.left - 6, y: y.place(tick) + 4, "text-anchor": "end"}, y.name(tick))]),
        svg("text", {x: (BOX.left + right) / 2, y: BOX.height - 6, ...middle}, xLabel ?? ""),
        svg("text", {transform: `translate(11 ${(BOX.top + BOX.bottom) / 2}) rotate(-90)`, ...middle},
            yLabel ?? ""),
    ];
}

function isKnown(point) {
    return Number.isFinite(point.x) && Number.isFinite(point.y);
}

function drawCurve(curve, x, y) {
    const at = (point, shift = 0) => `${x.place(point.x).toFixed(1)} ${y.place(point.y + shift).toFixed(1)}`;
    const known = curve.points.filter(isKnown);
    const dotted = curve.style === "dots" || known.length === 1;
    const joined = i => !dotted && i > 0 && isKnown(curve.points[i - 1]);
    const path = curve.points.map(
        (point, i) => isKnown(point) ? joined(i) ? `L${at(point)}` : `M${at(point)}h0` : "");
    const bars = known.filter(point => point.spread > 0).map(
        point => `M${at(point, -point.spread)}m-4 0h8m-4 0L${at(point, point.spread)}m-4 0h8`);
    return svg("g", {stroke: HUES[curve.hue % HUES.length], fill: "none", "stroke-linejoin": "round"},
        svg("path", {class: `curve ${curve.style}`, d: path.join(""), "stroke-linecap": "round",
                     "stroke-width": dotted ? Math.max(2, Math.min(8, 50 / Math.sqrt(known.length))) : 1.8,
                     "stroke-dasharray": curve.style === "dashes" && !dotted ? "5 5" : "none"}),
        curve.joined && svg("path", {d: `M${known.map(point => at(point)).join("L")}`, "stroke-opacity": 0.4}),
        bars.length > 0 && svg("path", {class: "spread", d: bars.join("")}));
}

class Chart {
    // Options: xLabel, yLabel, x (an axis's options), and `frame`, points that must fit in too.
    constructor(curves, options) {
        this.options = options;
        this.hidden = new Set();
        this.legend = html("div", {class: "legend"});
        this.readout = html("p", {class: "note"});
        this.cursor = svg("path", {class: "cursor"});
        this.picture = svg("svg", {
            viewBox: `0 0 ${BOX.width} ${BOX.height}`, role: "img",
            "aria-label": `${options.yLabel} against ${options.xLabel}`,
            pointermove: event => this.read(event),
            pointerleave: () => this.readout.replaceChildren(options.note ?? ""),
        });
        this.node = html("div", {class: "chart"}, this.legend, this.picture,
            html("div", {class: "foot"}, this.readout, downloads(this)));
        this.show(curves);
    }

    show(curves) {
        this.curves = curves;
        this.legend.replaceChildren(...curves.length > 1 ? curves.map(curve => this.key(curve)) : []);
        this.readout.replaceChildren(this.options.note ?? "");
        this.draw();
    }

    key(curve) {
        const click = () => {
            const hiding = !this.hidden.delete(curve.label) && this.hidden.add(curve.label);
            button.setAttribute("aria-pressed", !hiding);
            this.draw();
        };
        const button = html("button", {click, "aria-pressed": !this.hidden.has(curve.label)},
            html("i", {class: curve.style, style: `color: ${HUES[curve.hue % HUES.length]}`}), curve.label);
        return button;
    }

    draw() {
        this.visible = this.curves.filter(curve => !this.hidden.has(curve.label));
        const points = [this.options.frame ?? [], ...this.visible.map(curve => curve.points)]
            .flat().filter(isKnown);
        const reach = points.flatMap(point => [-1, 1].map(side => point.y + side * (point.spread ?? 0)));
        this.x = makeAxis(points.map(point => point.x), BOX.left, BOX.right, this.options.x ?? {});
        this.y = makeAxis(reach, BOX.bottom, BOX.top, {margin: 0.05});
        this.picture.replaceChildren(...drawAxes(this.x, this.y, this.options), this.cursor,
            ...this.visible.map(curve => drawCurve(curve, this.x, this.y)));
    }

    // The numbers of what is shown, under a header.
    rows() {
        const spread = this.visible.some(curve => curve.points.some(point => Number.isFinite(point.spread)));
        const names = this.options.x?.names;
        return [["curve", this.options.xLabel, this.options.yLabel, ...spread ? ["scatter"] : []],
                ...this.visible.flatMap(curve => curve.points.map(
                    point => [curve.label, names?.[point.x] ?? point.x, point.y, ...spread ? [point.spread] : []]))];
    }

    mark(x) {
        const place = this.x.place(x);
        const within = place >= BOX.left && place <= BOX.right;
        this.cursor.setAttribute("d", within ? `M${place} ${BOX.top}V${BOX.bottom}` : "");
    }

    read(event) {
        const mouse = new DOMPoint(event.clientX, event.clientY)
            .matrixTransform(this.picture.getScreenCTM().inverse());
        const points = this.visible.flatMap(
            curve => curve.points.filter(isKnown).map(point => ({label: curve.label, ...point})));
        const point = nearestOf(points,
            ({x, y}) => Math.hypot(this.x.place(x) - mouse.x, this.y.place(y) - mouse.y));
        if (point) {
            this.readout.replaceChildren(this.describe(point));
        }
    }

    describe(point) {
        return `${point.label}: ${numeral(point.y, 8)} at ${this.options.xLabel} ${this.x.name(point.x)}`;
    }
}

