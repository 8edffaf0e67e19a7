// Several runs side by side. A quantity is {name, values, spreads}, with a value for each run.

const TOTALS = ["energy.final", "collisions.pair", "collisions.wall", "collisions.guarded",
                "particles.absorbed", "max_overlap", "seconds"];
const CLEAR_SIGNAL = 2;

function quantitiesOf(runs, mapOf) {
    const names = new Set(runs.flatMap(run => [...mapOf(run).keys()]));
    return [...names].filter(name => !(name.endsWith("_scatter") && names.has(name.slice(0, -8))))
        .map(name => ({name,
                       values: runs.map(run => mapOf(run).get(name)),
                       spreads: runs.map(run => mapOf(run).get(`${name}_scatter`))}));
}

function totalsOf(run) {
    return new Map(TOTALS.map(name => [name, name.split(".").reduce((node, key) => node?.[key], run.summary)]));
}

function differs(quantity) {
    return new Set(quantity.values).size > 1;
}

// With `others`, runs that agree in those settings make a curve.
function scatterChart(runs, x, y, others = []) {
    const numeric = x.values.every(value => value === undefined || Number.isFinite(asNumber(value)));
    const names = numeric ? null : [...new Set(x.values.map(value => String(value ?? "–")))];
    const points = runs.map((run, i) => ({
        label: run.name,
        curve: others.map(other => `${other.name} ${other.values[i] ?? "–"}`).join(", ") || y.name,
        x: numeric ? asNumber(x.values[i]) : names.indexOf(String(x.values[i] ?? "–")),
        y: asNumber(y.values[i] ?? undefined),
        spread: y.spreads?.[i],
    }));
    const [low, high] = extent(points.map(point => point.x));
    const groups = groupBy(points, point => point.curve);
    const isGrid = groups.size > 1 && groups.size <= MOST_GROUPS && 2 * groups.size <= points.length;
    const curves = [...isGrid ? groups : [[y.name, points]]].map(([label, members], hue) => ({
        label, hue, style: "dots", points: members.sort((a, b) => a.x - b.x),
        joined: isGrid && numeric && members.some(isKnown)}));
    return new Chart(curves,
        {xLabel: x.name, yLabel: y.name, x: {names, margin: 0.08, logarithmic: low > 0 && high >= 100 * low}});
}

function meanOf(values) {
    return values.reduce((sum, value) => sum + value, 0) / values.length;
}

// The known values of a result, in groups of runs that agree in these settings.
function levelsOf(y, settings) {
    const known = [...y.values.keys()].filter(i => Number.isFinite(y.values[i]));
    return [...groupBy(known, i => JSON.stringify(settings.map(setting => setting.values[i]))).values()]
        .map(group => group.map(i => y.values[i]));
}

// The greatest of: the result's own scatter, that among runs which differ only in their seed, and
// for a count its square root. 0 if none of them is known.
function noiseOf(y, settings) {
    const repeats = levelsOf(y, settings.filter(setting => setting.name !== "seed")).filter(level => level.length > 1);
    const variances = [
        y.spreads.filter(Number.isFinite).map(spread => spread ** 2),
        repeats.flatMap(level => level.map(value => (value - meanOf(level)) ** 2 * level.length / (level.length - 1))),
        /^(collisions|particles)\./.test(y.name) ? y.values.filter(Number.isFinite) : []];
    return Math.sqrt(Math.max(...variances.map(list => meanOf(list) || 0)));
}

// How far a result moves with a setting, in units of its noise; NaN if that is unknown.
function signalOf(x, y, settings) {
    const [low, high] = extent(levelsOf(y, [x]).map(meanOf));
    const noise = noiseOf(y, settings);
    return noise > 1e-12 * Math.max(-low, high) ? (high - low) / noise : NaN;
}

// The measurement that moves most clearly, or else such a total; or else the one that comes nearest.
function clearestPair(settings, outcomes) {
    const causes = settings.filter(x => x.name !== "seed" || settings.length === 1).slice(0, 20);
    const pairs = causes.flatMap(x => outcomes.filter(y => y.name !== "seconds")
        .map(y => ({x, y, signal: signalOf(x, y, settings), total: TOTALS.includes(y.name)})));
    const rank = ({signal, total}) => Number.isNaN(signal) ? 4 : 2 * (signal < CLEAR_SIGNAL) + total;
    return pairs.filter(pair => differs(pair.y)).sort((a, b) => rank(a) - rank(b) || b.signal - a.signal)[0];
}

// The plots across runs that outputs have asked for.
function declaredCharts(runs, results) {
    const plots = runs.flatMap(run => run.plots).filter(plot => plot.across_runs);
    return [...groupBy(plots, plot => `${plot.output} ${plot.title}`).values()].map(([plot]) => {
        const [x, y] = [plot.x, columnsOf(plot, "dots")[0] ?? columnsOf(plot, "lines")[0]]
            .map(key => results.find(result => result.name === `${plot.output}.${key}`));
        return x && y && differs(x) && card(plot.title, scatterChart(runs, x, y).node);
    });
}

function freeChart(runs, settings, xs, ys) {
    const holder = html("div");
    const clearest = clearestPair(settings, ys);
    const chosen = {x: Math.max(0, xs.indexOf(clearest?.x)), y: Math.max(0, ys.indexOf(clearest?.y))};
    const draw = () => {
        const [x, y] = [xs[chosen.x], ys[chosen.y]];
        const isSetting = settings.includes(x);
        const signal = isSetting ? signalOf(x, y, settings) : NaN;
        const others = settings.filter(other => isSetting && other !== x && other.name !== "seed");
        const verdict = Number.isNaN(signal) ? "Its noise is not known; runs with other seeds would show it." :
            `It moves by ${numeral(signal, 2)} times its noise${signal < CLEAR_SIGNAL ? ", which may be chance" : ""}.`;
        holder.replaceChildren(scatterChart(runs, x, y, others).node,
            html("p", {class: "note verdict"}, isSetting ? verdict : ""));
    };
    const chooser = (label, key, quantities) =>
        menu(label, quantities.map(quantity => quantity.name), chosen[key], index => {
            chosen[key] = index;
            draw();
        });
    draw();
    return card("Results against settings",
        html("div", {class: "controls"}, chooser("Plot", "y", ys), chooser("against", "x", xs)), holder);
}

// The first curve of each plot that several runs have.
function overlays(runs) {
    const owned = runs.flatMap((run, hue) => run.plots
        .filter(plot => !plot.across_runs && !plot.snapshot && !plot.colors && run.tables.has(plot.table))
        .map(plot => ({plot, hue, run, curve: curvesOf(plot, run.tables.get(plot.table))[0]})));
    const groups = groupBy(owned.filter(({curve}) => curve),
        ({plot, curve}) => `${plot.output} ${plot.title} ${curve.label}`);
    return [...groups.values()].filter(group => group.length > 1).map(group => {
        const {plot, curve: {label}} = group[0];
        const curves = group.map(({curve, hue, run}) => ({...curve, hue, label: run.name}));
        return card(label === plot.y_label ? plot.title : `${plot.title} (${label})`,
            new Chart(curves, {xLabel: plot.x, yLabel: plot.y_label}).node);
    });
}

function withSpread(value, spread) {
    return Number.isFinite(spread) ? `${shown(value)} ± ${numeral(spread, 2)}` : value;
}

function comparison(runs) {
    const settings = quantitiesOf(runs, run => run.settings).filter(differs);
    const results = quantitiesOf(runs, run => run.results);
    const outcomes = [...results, ...quantitiesOf(runs, totalsOf)];
    const names = {name: "run", values: runs.map(run => run.name)};
    const rows = [{name: "status", values: runs.map(run => run.summary.status)}, ...settings.slice(0, 200), ...outcomes]
        .map(({name, values, spreads}) => [name, ...values.map((value, i) => withSpread(value, spreads?.[i]))]);
    return [
        html("h1", {}, `${runs.length} runs compared`),
        html("div", {class: "cards"}, freeChart(runs, settings, [...settings, names, ...outcomes], outcomes),
            declaredCharts(runs, results), overlays(runs)),
        wideCard("Settings that differ, and results", grid(["", ...names.values], rows)),
    ];
}

