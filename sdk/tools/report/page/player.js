// Plays a run's films, and tells `onTime` the time of each frame that it shows.

const FRAME_MILLISECONDS = 100;

class Player {
    constructor(films, onTime) {
        this.onTime = onTime;
        this.screen = html("div", {class: "screen"});
        this.button = html("button", {class: "play", click: () => this.timer ? this.pause() : this.play()}, "Play");
        this.slider = html("input", {type: "range", "aria-label": "Frame",
                                     input: () => this.go(this.slider.valueAsNumber)});
        this.clock = html("output", {class: "clock"});
        this.colors = html("span");
        this.note = html("p", {class: "note"});
        const chooser = films.length > 1 &&
            menu("Show", films.map(film => film.name), 0, index => this.load(films[index]));
        this.node = card("Frames", this.screen,
            html("div", {class: "controls"}, this.button, this.slider, this.clock),
            html("div", {class: "controls"}, chooser, this.colors), this.note);
        this.load(films[0]);
    }

    load(film) {
        this.pause();
        this.film = film;
        this.spheres = film.frames[0].image ? null : new Spheres(film);
        this.screen.replaceChildren(this.spheres?.node ?? html("img", {alt: "A frame of the run"}));
        const quantities = Object.keys(this.spheres?.ranges ?? {});
        this.colors.replaceChildren(!this.spheres ? "" :
            menu("Colour", quantities, quantities.indexOf(this.spheres.colorBy), index => {
                this.spheres.colorBy = quantities[index];
                this.go(this.slider.valueAsNumber);
            }));
        this.slider.max = film.frames.length - 1;
        this.slider.disabled = this.button.disabled = film.frames.length < 2;
        this.go(film.frames.length - 1);
    }

    go(index) {
        const {frames, count} = this.film;
        const frame = frames[index];
        this.slider.value = index;
        if (this.spheres) {
            this.spheres.draw(frame);
        } else {
            this.screen.firstChild.src = frame.image;
        }
        const timed = Number.isFinite(frame.time);
        this.clock.replaceChildren(timed ? `t = ${numeral(frame.time)}` : frame.file);
        this.note.replaceChildren(frames.length < count ? `${frames.length} of ${counted(count)} frames. ` : "",
            frame.error ?? this.spheres?.caption() ?? "");
        if (timed) {
            this.onTime(frame.time);
        }
    }

    play() {
        const last = this.film.frames.length - 1;
        this.button.replaceChildren("Pause");
        this.go(this.slider.valueAsNumber % last);
        this.timer = setInterval(() => {
            this.go(Math.min(this.slider.valueAsNumber + 1, last));
            if (this.slider.valueAsNumber === last || !this.node.isConnected) {
                this.pause();
            }
        }, FRAME_MILLISECONDS);
    }

    pause() {
        clearInterval(this.timer);
        this.timer = null;
        this.button.replaceChildren("Play");
    }
}

