// The log of frames, newest first.
const KEPT = 400;
const ROUTINE = /^(heartbeat|acknowledged|read |answer |(next )?segment|write slot \d+ text, )/;

const byId = (id) => document.getElementById(id);

function row(entry) {
	const item = byId("frame").content.firstElementChild.cloneNode(true);
	const who = entry.display ?? "bus";
	const ways = { host: `host → ${who}`, display: `${who} → host`, foreign: "another device" };

	item.className = entry.from;
	item.classList.toggle("fault", entry.words.startsWith("abort"));
	item.querySelector(".words").textContent = entry.words;
	item.querySelector(".who").textContent = ways[entry.from];
	item.querySelector("code").textContent = entry.frame;
	item.querySelector("time").textContent = entry.stamp;
	return item;
}

function stamp(secondsAgo) {
	const date = new Date(Date.now() - 1000 * secondsAgo);

	return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, "0")}`;
}

export class Traffic {
	serial = 0;
	#entries = [];
	#list = byId("traffic");

	constructor() {
		byId("routine").onchange = byId("pause").onchange = () => this.#redraw();
		byId("clear").onclick = () => {
			this.#entries = [];
			this.#redraw();
		};
	}

	// `now` is on the same clock as the entries' times.
	add(entries, now) {
		for (const entry of entries) {
			entry.stamp = stamp(now - entry.time);
			this.serial = entry.serial;
		}
		this.#entries = this.#entries.concat(entries).slice(-4 * KEPT);
		if (!byId("pause").checked) this.#show(entries);
	}

	restart() {
		this.serial = 0;
	}

	#redraw() {
		this.#list.replaceChildren();
		this.#show(this.#entries);
	}

	#show(entries) {
		const wanted = (entry) => byId("routine").checked || !ROUTINE.test(entry.words);

		this.#list.prepend(...entries.filter(wanted).slice(-KEPT).reverse().map(row));
		while (this.#list.childElementCount > KEPT) this.#list.lastElementChild.remove();
	}
}
