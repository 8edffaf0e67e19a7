// Building blocks. Text only ever enters the page as text nodes and attribute values.

function furnish(node, attributes, children) {
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") {
            node.addEventListener(name, value);
        } else {
            node.setAttribute(name, value);
        }
    }
    for (const child of children.flat()) {
        if (child !== null && child !== undefined && child !== false) {
            node.append(child);
        }
    }
    return node;
}

function html(tag, attributes = {}, ...children) {
    return furnish(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
    return furnish(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function card(title, ...children) {
    return html("section", {class: "card"}, html("h2", {}, title), ...children);
}

function wideCard(title, ...children) {
    return furnish(card(title, ...children), {class: "card wide"}, []);
}

function grid(header, rows) {
    const line = (tag, cells) => html("tr", {}, cells.map(cell => html(tag, {}, shown(cell))));
    return html("div", {class: "scroll"},
        html("table", {}, header && line("th", header), rows.map(row => line("td", row))));
}

function menu(label, options, chosen, onChange) {
    const select = html("select", {"aria-label": label, change: () => onChange(select.selectedIndex)},
        options.map(option => html("option", {}, option)));
    select.selectedIndex = chosen;
    return html("label", {}, `${label} `, select);
}

function numeral(value, digits = 5) {
    if (!Number.isFinite(value)) {
        return "–";
    }
    const rounded = Number(value.toPrecision(digits));
    const size = Math.abs(rounded);
    return size !== 0 && (size < 1e-3 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

function counted(value) {
    return Number.isFinite(value) ? value.toLocaleString("en-US") : "–";
}

function shown(value) {
    return typeof value === "number" ? numeral(value) : value ?? "–";
}

function extent(values) {
    let [low, high] = [Infinity, -Infinity];
    for (const value of values) {
        if (Number.isFinite(value)) {
            [low, high] = [Math.min(low, value), Math.max(high, value)];
        }
    }
    return [low, high];
}

function nearestOf(items, distance) {
    return items.reduce((best, item) => distance(item) < distance(best) ? item : best, items[0]);
}

function groupBy(items, keyOf) {
    const groups = new Map();
    for (const item of items) {
        const key = keyOf(item);
        if (!groups.has(key)) {
            groups.set(key, []);
        }
        groups.get(key).push(item);
    }
    return groups;
}

