// Several runs side by side. A quantity is {name, values, spreads}, with a value for each run.

const TOTALS = ["energy.final", "collisions.pair", "collisions.wall", "collisions.guarded",
                "particles.absorbed", "max_overlap", "seconds"];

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

function scatterChart(runs, x, y) {
    const numeric = x.values.every(value => value === undefined || Number.isFinite(asNumber(value)));
    const names = numeric ? null : [...new Set(x.values.map(value => String(value ?? "–")))];
    const points = runs.map((run, i) => ({
        label: run.name,
        x: numeric ? asNumber(x.values[i]) : names.indexOf(String(x.values[i] ?? "–")),
        y: asNumber(y.values[i] ?? undefined),
        spread: y.spreads?.[i],
    }));
    const [low, high] = extent(points.map(point => point.x));
    return new Chart([{label: y.name, style: "dots", hue: 0, points}],
        {xLabel: x.name, yLabel: y.name, x: {names, margin: 0.08, logarithmic: low > 0 && high >= 100 * low}});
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

function freeChart(runs, xs, ys) {
    const holder = html("div");
    const chosen = {x: 0, y: Math.max(0, ys.findIndex(y => y.spreads.some(Number.isFinite)))};
    const draw = () => holder.replaceChildren(scatterChart(runs, xs[chosen.x], ys[chosen.y]).node);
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
        .filter(plot => !plot.across_runs && !plot.snapshot && run.tables.has(plot.table))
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
        html("div", {class: "cards"}, declaredCharts(runs, results),
            freeChart(runs, [...settings, names, ...outcomes], outcomes), overlays(runs)),
        wideCard("Settings that differ, and results", grid(["", ...names.values], rows)),
    ];
}

