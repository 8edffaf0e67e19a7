// From an output's description of a plot, and its table, to a chart.

const MOST_GROUPS = 12;

function columnsOf(plot, style) {
    return Array.isArray(plot[style]) ? plot[style] : String(plot[style] ?? "").split(" ").filter(Boolean);
}

function curvesOf(plot, table, rows = table.rows) {
    const [x, by] = [plot.x, plot.by].map(name => table.columns.indexOf(name));
    const columns = ["lines", "dashes", "dots"]
        .flatMap(style => columnsOf(plot, style).map(name => ({name, style, at: table.columns.indexOf(name)})))
        .filter(column => column.at >= 0);
    const groups = [...groupBy(rows, row => row[by])].slice(0, MOST_GROUPS);
    return groups.flatMap(([value, members], group) => columns.map((column, i) => {
        const owner = Number.isFinite(asNumber(value)) ? `${plot.by} ${numeral(Number(value))}` : value;
        const name = column.name.replaceAll("_", " ");
        return {
            label: by < 0 ? name : columns.length > 1 ? `${owner}: ${name}` : owner,
            style: column.style,
            hue: by < 0 ? i : group,
            points: members.map(row => ({x: asNumber(row[x]), y: asNumber(row[column.at])})),
        };
    }));
}

function omissions(plot, table) {
    const by = table.columns.indexOf(plot.by);
    const groups = groupBy(table.rows, row => row[by]).size;
    return [table.stride > 1 && `One time in ${table.stride} of ${table.name}.`,
            groups > MOST_GROUPS && `The first ${MOST_GROUPS} of ${groups}; ${table.name} has all.`]
        .filter(Boolean).join(" ");
}

// The rows of one time, on axes that hold every time. Returns a function that goes to a time.
function snapshotChart(plot, table, chart, parent) {
    const times = [...groupBy(table.rows, row => asNumber(row[0]))];
    chart.options.frame = chart.curves.flatMap(curve => curve.points);
    chart.options.x = {margin: 0.04};
    const go = index => {
        slider.value = index;
        chart.options.note = `At ${table.columns[0]} ${numeral(times[index][0])}.`;
        chart.show(curvesOf(plot, table, times[index][1]));
    };
    const slider = html("input", {type: "range", max: times.length - 1, "aria-label": table.columns[0],
                                  input: () => go(slider.valueAsNumber)});
    parent.append(html("div", {class: "controls"}, slider));
    go(times.length - 1);
    return time => go(times.indexOf(nearestOf(times, ([own]) => Math.abs(own - time))));
}

// Each is {node, follow}; `follow` takes the player's time.
function plotsOf(run) {
    return run.plots.filter(plot => !plot.across_runs && run.tables.get(plot.table)?.rows.length > 0).map(plot => {
        const table = run.tables.get(plot.table);
        const twin = run.plots.some(other => other.title === plot.title && other.output !== plot.output);
        const title = twin ? `${plot.title} (${plot.output})` : plot.title;
        if (plot.colors) {
            return {node: mapCard(title, plot, table), follow: () => {}};
        }
        const chart = new Chart(curvesOf(plot, table),
            {xLabel: plot.x, yLabel: plot.y_label, note: omissions(plot, table)});
        const node = card(title, chart.node);
        const follow = plot.snapshot ? snapshotChart(plot, table, chart, node) :
            time => plot.x === "time" && chart.mark(time);
        return {node, follow};
    });
}

function speedHistogram(particles) {
    const speeds = particles.map(particle => particle.speed).filter(speed => speed >= 0);
    const fastest = extent(speeds)[1];
    if (speeds.length < 20 || !(fastest > 0)) {
        return null;
    }
    const bins = new Array(Math.min(40, Math.ceil(Math.sqrt(speeds.length)))).fill(0);
    const width = fastest / bins.length;
    speeds.forEach(speed => bins[Math.min(Math.floor(speed / width), bins.length - 1)]++);
    const points = bins.flatMap(
        (count, i) => [i, i + 1].map(edge => ({x: edge * width, y: count / speeds.length})));
    const chart = new Chart([{label: "share", style: "lines", hue: 0, points}],
        {xLabel: "speed", yLabel: "share of free particles", frame: [{x: 0, y: 0}]});
    return card("Speeds at the end", chart.node);
}

