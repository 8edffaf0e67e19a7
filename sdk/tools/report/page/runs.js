// From the files of a run's folder, as text, to what the page shows.

function asNumber(text) {
    return text === undefined || text === "" ? NaN : Number(text);
}

function parseTable({name, text, stride}) {
    const rows = [[]];
    for (const [, quoted, plain, end] of text.replace(/^\uFEFF/, "").matchAll(/(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r?\n)/gy)) {
        rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
        if (end !== ",") {
            rows.push([]);
        }
    }
    return {name, stride, columns: rows[0], rows: rows.slice(1, -1)};
}

function parseTokens(tokens) {
    const open = [{items: []}];
    for (const token of tokens) {
        if (token === 0) {
            open.pop();
        } else if (typeof token === "string") {
            open.at(-1).items.push(token);
        } else {
            const node = {mapping: token === 1, items: []};
            open.at(-1).items.push(node);
            open.push(node);
        }
    }
    return open[0].items[0].items[0];
}

function entriesOf(node) {
    if (node.mapping) {
        return node.items.flatMap((key, i) => i % 2 ? [] : [[String(key), node.items[i + 1]]]);
    }
    const nameOf = item => item.mapping && new Map(entriesOf(item)).get("name");
    return node.items.map((item, i) => [nameOf(item) || String(i), item]);
}

// Each setting under the dotted path by which --set knows it.
function flatten(node, path = [], settings = new Map()) {
    if (typeof node === "string") {
        settings.set(path.join("."), node);
    } else if (node && path.length < 32) {
        entriesOf(node).forEach(([key, value]) => flatten(value, [...path, key], settings));
    }
    return settings;
}

function parseJson(text, what, problems) {
    try {
        return JSON.parse(text);
    } catch (error) {
        problems.push(`${what} cannot be read: ${error.message}`);
        return null;
    }
}

function resultsOf(summary) {
    const results = new Map();
    for (const [output, values] of Object.entries(summary.measurements ?? {})) {
        Object.entries(values ?? {}).forEach(([key, value]) => results.set(`${output}.${key}`, value));
    }
    return results;
}

// A table that no output describes has its numbers plotted against its first column.
function plainPlots(table) {
    return table.columns.slice(1, 13)
        .filter((_, i) => table.rows.some(row => Number.isFinite(asNumber(row[i + 1]))))
        .map(column => ({output: table.name, title: column, table: table.name,
                         x: table.columns[0], y_label: column, lines: [column]}));
}

function timeFrames(run) {
    const index = run.tables.get("frame-times.csv");
    run.tables.delete("frame-times.csv");
    const [file, time] = ["file", "time"].map(name => index?.columns.indexOf(name));
    const times = new Map(index?.rows.map(row => [row[file], asNumber(row[time])]));
    times.set("final.csv", run.summary.time);
    for (const frame of run.films.flatMap(film => film.frames)) {
        frame.time = times.get(frame.file) ?? frame.time;
    }
}

function readRun(files, all) {
    const problems = [];
    const summary = parseJson(files.summary, "summary.json", problems) ?? {status: "unfinished"};
    if (summary.error) {
        problems.push(String(summary.error));
    }
    const namesake = all.some(other => other !== files && other.name === files.name);
    const run = {
        name: namesake ? files.folder : files.name,
        summary, problems, config: files.config, films: files.films,
        settings: flatten(parseTokens(files.settings)),
        results: resultsOf(summary),
        tables: new Map(files.tables.map(table => [table.name, parseTable(table)])),
        plots: files.plots.flatMap(text => parseJson(text, "A description of plots", problems) ?? [])
            .filter(plot => plot?.title && plot.x),
    };
    timeFrames(run);
    for (const table of run.tables.values()) {
        if (!run.plots.some(plot => plot.table === table.name)) {
            run.plots.push(...plainPlots(table));
        }
    }
    return run;
}

