// Particles on a canvas, to be turned by dragging and zoomed with the wheel.

const PALETTE = [[51, 107, 204], [89, 184, 204], [247, 209, 92], [242, 133, 51], [204, 43, 51]];
const SHADES = 24;
const MATERIAL_COLORS = Object.entries({
    blue: [51, 107, 204], orange: [242, 153, 51], green: [64, 166, 102], red: [204, 43, 51],
    purple: [153, 102, 191], cyan: [89, 191, 217], brown: [140, 89, 51], pink: [242, 153, 191],
});

// Materials count from 1, and 0 is none.
function colorOfMaterial(material) {
    return material > 0 ? MATERIAL_COLORS[(material - 1) % MATERIAL_COLORS.length] : ["white", [217, 217, 204]];
}

function particlesOf(frame) {
    frame.decoded ??= (() => {
        const bytes = new DataView(Uint8Array.from(atob(frame.particles ?? ""), c => c.charCodeAt(0)).buffer);
        const materials = atob(frame.materials ?? "");
        return Array.from({length: bytes.byteLength / 24}, (_, i) => {
            const [x, y, z, radius, mass, speed] =
                [0, 4, 8, 12, 16, 20].map(offset => bytes.getFloat32(24 * i + offset, true));
            return {position: [x, y, z], radius, mass, speed, material: materials.charCodeAt(i) || 0};
        });
    })();
    return frame.decoded;
}

// The range without the outermost hundredths.
function bulkOf(values) {
    const sorted = Float64Array.from(values).sort();
    const cut = Math.floor(sorted.length / 100);
    return sorted.length > 0 ? [sorted[cut], sorted[sorted.length - 1 - cut]] : [0, 0];
}

function shadeOf(level) {
    const place = level * (PALETTE.length - 1);
    const below = Math.min(Math.floor(place), PALETTE.length - 2);
    return PALETTE[below].map((part, i) => part + (PALETTE[below + 1][i] - part) * (place - below));
}

function ballSprite(color) {
    const sprite = html("canvas", {width: 96, height: 96});
    const pen = sprite.getContext("2d");
    const light = pen.createRadialGradient(34, 30, 2, 44, 42, 56);
    light.addColorStop(0, `rgb(${color.map(part => 0.6 * part + 102)})`);
    light.addColorStop(0.35, `rgb(${color})`);
    light.addColorStop(1, `rgb(${color.map(part => 0.42 * part)})`);
    pen.fillStyle = light;
    pen.arc(48, 48, 48, 0, 2 * Math.PI);
    pen.fill();
    return sprite;
}

class Spheres {
    constructor(film) {
        const step = Math.ceil(film.frames.length / 12);
        const sample = film.frames.filter((_, i) => (film.frames.length - 1 - i) % step === 0)
            .flatMap(particlesOf);
        const largest = Math.max(0, extent(sample.map(particle => particle.radius))[1]);
        this.box = [0, 1, 2].map(axis => bulkOf(sample.map(particle => particle.position[axis])))
            .map(([low, high]) => [low - largest, high + largest]);
        const free = sample.filter(particle => particle.speed >= 0);
        this.ranges = Object.fromEntries(
            ["mass", "radius", "speed"].map(key => [key, bulkOf(free.map(particle => particle[key]))]));
        this.colorBy = this.ranges.mass[1] > 1.001 * this.ranges.mass[0] ? "mass" : "speed";
        this.materials = [...new Set(sample.map(particle => particle.material))].sort((a, b) => a - b);
        this.names = ["none", ...film.materials ?? []];
        if (this.materials.length > 1) {
            this.ranges.material = [];
            this.colorBy = "material";
        }
        this.materialSprites = [];
        this.sprites = Array.from({length: SHADES}, (_, i) => ballSprite(shadeOf(i / (SHADES - 1))));
        this.stuckSprite = ballSprite([128, 133, 143]);
        this.view = {turn: 0.25, tilt: 0.15, zoom: 1};
        this.node = html("canvas", {
            width: 1200, height: 800, role: "img", "aria-label": "The particles",
            pointerdown: event => this.node.setPointerCapture(event.pointerId),
            pointermove: event => event.buttons && this.drag(event),
            wheel: event => event.shiftKey && this.magnify(event),
        });
    }

    drag({movementX, movementY}) {
        this.view.turn -= movementX / 150;
        this.view.tilt = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.view.tilt + movementY / 150));
        this.draw();
    }

    magnify(event) {
        event.preventDefault();
        this.view.zoom *= Math.exp(-(event.deltaY || event.deltaX) / 600);
        this.draw();
    }

    // Gives a position's place on the canvas, and its depth.
    projection() {
        const {turn, tilt, zoom} = this.view;
        const right = [Math.cos(turn), Math.sin(turn), 0];
        const away = [-Math.sin(turn) * Math.cos(tilt), Math.cos(turn) * Math.cos(tilt), -Math.sin(tilt)];
        const up = [-Math.sin(turn) * Math.sin(tilt), Math.cos(turn) * Math.sin(tilt), Math.cos(tilt)];
        const middle = this.box.map(([low, high]) => (low + high) / 2);
        const span = axis => axis.reduce((sum, part, i) => sum + Math.abs(part) * (this.box[i][1] - this.box[i][0]), 0);
        const scale = 0.9 * zoom * Math.min(this.node.width / span(right), this.node.height / span(up));
        const along = (axis, [x, y, z]) =>
            scale * (axis[0] * (x - middle[0]) + axis[1] * (y - middle[1]) + axis[2] * (z - middle[2]));
        return particle => ({
            particle,
            x: this.node.width / 2 + along(right, particle.position),
            y: this.node.height / 2 - along(up, particle.position),
            depth: along(away, particle.position),
            radius: Math.max(1.2, scale * particle.radius),
        });
    }

    spriteOf(particle) {
        if (this.colorBy === "material" && particle.speed >= 0) {
            return this.materialSprites[particle.material] ??= ballSprite(colorOfMaterial(particle.material)[1]);
        }
        const warp = this.colorBy === "speed" ? value => value : Math.log;
        const [low, high] = this.ranges[this.colorBy].map(warp);
        const level = high > low ? (warp(particle[this.colorBy]) - low) / (high - low) : 0;
        return particle.speed < 0 ? this.stuckSprite :
            this.sprites[Math.round(Math.max(0, Math.min(1, level || 0)) * (SHADES - 1))];
    }

    draw(frame = this.frame) {
        this.frame = frame;
        const pen = this.node.getContext("2d");
        pen.clearRect(0, 0, this.node.width, this.node.height);
        const balls = particlesOf(frame).map(this.projection()).sort((a, b) => b.depth - a.depth);
        for (const {particle, x, y, radius} of balls) {
            pen.drawImage(this.spriteOf(particle), x - radius, y - radius, 2 * radius, 2 * radius);
        }
    }

    caption() {
        const [low, high] = this.ranges[this.colorBy].map(value => numeral(value, 3));
        const count = particlesOf(this.frame).length;
        const key = this.colorBy !== "material" ? `Blue to red is ${this.colorBy} ${low} to ${high}` :
            this.materials.map(material => `${this.names[material]} is ${colorOfMaterial(material)[0]}`).join(", ");
        return (count < this.frame.total ? `${counted(count)} of ${counted(this.frame.total)} particles. ` : "") +
            `${key}; grey is stuck. ` +
            "Drag to turn, and scroll with Shift to zoom.";
    }
}

