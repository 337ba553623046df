// Stand-ins for a Smart Display's backgrounds, which are pictures in its flash.
import { arc, box, disc, group, line } from "./shapes.js";

const STRIPE = 24;
// Half-way in contrast between black and white, so that text in either can be read.
const MID_TONES = ["#6b7889", "#657d76", "#7c7187", "#84736a", "#627b86", "#867077"];

function painted(element, style) {
	Object.assign(element.style, style);
	return element;
}

const plain = ({ width, height }, fill) => painted(box("ground", 0, 0, width, height), { fill });

function striped(state) {
	const { width, height, background } = state;
	const count = Math.ceil((width + height) / STRIPE);
	const stripes = Array.from({ length: count }, (_, i) => `M${i * STRIPE} 0l${-height} ${height}`);

	return group(
		"background",
		plain(state, MID_TONES[background % MID_TONES.length]),
		painted(line("", STRIPE / 3, stripes.join("")), { stroke: "#ffffff0d" }),
	);
}

const blueWithDiscs = (state) =>
	group(
		"background",
		plain(state, "#12468f"),
		painted(disc("", 60, 40, 130), { fill: "#ffffff12" }),
		painted(disc("", 440, 250, 150), { fill: "#ffffff12" }),
		painted(line("", 6, arc(440, 250, 110, -130, 130)), { stroke: "#ffffff12" }),
	);

// By model and number: those that Winstar's video and screenshots show.
const SEEN = {
	"tft-4.3 1": {
		draw: blueWithDiscs,
		note: "Winstar's background 1 is blue, with two pale discs and a dial, placed here by guess.",
	},
	"tft-3.5 0": {
		draw: (state) => group("background", plain(state, "#0d0f13")),
		note: "Winstar's background 0 is nearly black. Its “10:35” and “SYSTEM” bar are not drawn.",
	},
};

// Gives draw(state), and a note on how far to trust it.
export function backgroundOf({ model, oled, background }) {
	const unknown = `Background ${background} is not known`;

	if (oled) return { draw: () => group("background"), note: `${unknown}, and is drawn black.` };
	return (
		SEEN[`${model} ${background}`] ?? {
			draw: striped,
			note: `${unknown}: the stripes stand in for it, and it may hide black or white text.`,
		}
	);
}
