// The page: one run, or a comparison with any one of its runs below.

function facts({time, ranks, seconds, particles = {}, collisions = {}, energy = {}, max_overlap}) {
    const total = collisions.pair + collisions.wall;
    const change = (energy.final - energy.initial) / Math.abs(energy.initial);
    return html("div", {class: "facts"}, [
        ["Simulated time", numeral(time), `in ${numeral(seconds, 3)} s on ${ranks} rank${ranks === 1 ? "" : "s"}`],
        ["Free particles", counted(particles.free),
         `${counted(particles.stuck)} stuck, ${counted(particles.absorbed)} absorbed`],
        ["Collisions", counted(total), `${counted(Math.round(total / seconds))} a second`],
        ["Guarded collisions", counted(collisions.guarded),
         `${numeral(100 * collisions.guarded / total || 0, 3)}% of all`],
        ["Final energy", numeral(energy.final), `changed by ${numeral(100 * change, 2)}%`],
        ["Worst overlap", numeral(max_overlap, 2), "in radii"],
    ].map(([name, value, detail]) =>
        html("div", {class: "fact"}, html("span", {}, name), html("strong", {}, value), html("span", {}, detail))));
}

function bars(rows, format) {
    const longest = extent(rows.map(([, value]) => Math.abs(value)))[1];
    return grid(null, rows.map(([name, value]) => [name, format(value),
        html("div", {class: "bar", style: `width: ${100 * Math.abs(value) / longest || 0}%`})]));
}

function totals({collisions, energy}) {
    return collisions && energy && card("Totals",
        bars([["pair collisions", collisions.pair], ["wall collisions", collisions.wall],
              ["guarded", collisions.guarded]], counted),
        html("p"),
        bars([["initial energy", energy.initial], ["final energy", energy.final]], value => numeral(value, 9)));
}

function listing(title, items) {
    const keys = Array.isArray(items) && items.length > 0 && Object.keys(items[0] ?? {});
    const cell = value => Number.isInteger(value) ? counted(value) : String(value ?? "");
    return keys && card(title, grid(keys, items.map(item => keys.map(key => cell(item?.[key])))));
}

function measurements(run) {
    const rows = quantitiesOf([run], () => run.results)
        .map(({name, values, spreads}) => [name, withSpread(values[0], spreads[0])]);
    return rows.length > 0 && card("Measurements", grid(null, rows));
}

function runView(run) {
    const {summary} = run;
    const plots = plotsOf(run);
    const films = run.films.filter(film => film.frames.length > 0);
    const player = films.length > 0 && new Player(films, time => plots.forEach(plot => plot.follow(time)));
    const final = films.flatMap(film => film.frames).find(frame => frame.file === "final.csv");
    const notes = run.films.filter(film => film.frames.length === 0)
        .map(film => `The pictures ${film.name} are too large for this report.`);
    if (plots.length === 0) {
        notes.push("For plots over time, add an output such as {type: log} to the config.");
    }
    return [
        html("h1", {}, run.name,
            html("span", {class: summary.status === "complete" ? "status complete" : "status"}, summary.status)),
        [...run.problems, ...summary.warnings ?? []].map(problem => html("p", {class: "problem"}, problem)),
        "time" in summary && facts(summary),
        html("div", {class: "cards"}, player && player.node, measurements(run), plots.map(plot => plot.node),
            final && speedHistogram(particlesOf(final)), totals(summary),
            listing("Walls", summary.walls), listing("Plugins", summary.plugins)),
        run.config !== null && wideCard("The config as run", html("pre", {}, run.config)),
        notes.map(note => html("p", {class: "note"}, note)),
    ].flat();
}

function main() {
    const runs = JSON.parse(document.getElementById("runs").textContent)
        .map((files, _, all) => readRun(files, all));
    const detail = html("div", {id: "run"});
    const show = index => detail.replaceChildren(html("div", {}, runView(runs[index])));
    const several = runs.length > 1;
    document.title = `${several ? `${runs.length} runs` : runs[0].name} – Scree report`;
    furnish(document.querySelector("main"), {}, [
        several && comparison(runs),
        several && menu("In detail:", runs.map(run => run.name), 0, show),
        detail,
    ]);
    show(0);
}

main();
