// A stand-in for each type's pictures, which fills the item's true box. It has no icon, figure or
// colour of its own that a layout could come to depend on. Each drawing takes the item, with the
// `share` of its range that its value is, then the box's size and whether it is on the OLED.
import { arc, box, centred, disc, group, line, polar, svg } from "./shapes.js";
import { clock, number, text } from "./writing.js";

const GRAPH_POINTS = 64;

const shareOf = (value, [low, high]) => Math.min(Math.max((value - low) / (high - low), 0), 1);
const plate = (kind, w, h, radius) => box(kind, 0.5, 0.5, w - 1, h - 1, radius);

function ticks(cx, cy, r, sweep) {
	return Array.from({ length: 21 }, (_, i) => {
		const angle = sweep * (i / 10 - 1);
		const inner = polar(cx, cy, r * (i % 5 ? 0.94 : 0.86), angle);

		return line(
			i % 5 ? "dim-line" : "ink-line",
			1,
			`M${inner}L${polar(cx, cy, r, angle)}`,
		);
	});
}

// A wide one is half a dial. It has no figures, as the wire does not say what the scale means.
function gauge({ share }, [w, h]) {
	const round = h > 0.8 * w;
	const outer = round ? Math.min(w, h) / 2 - 0.5 : Math.min(w * 0.45, h * 0.78);
	const [cx, cy] = [w / 2, round ? h / 2 : h / 2 + outer * 0.46];
	const [r, thickness, sweep] = [
		outer * (round ? 0.84 : 0.94),
		outer * 0.1,
		round ? 130 : 90,
	];
	const angle = sweep * (2 * share - 1);
	const needle = [
		[r * 0.72, 0],
		[r * 0.05, 90],
		[r * 0.05, -90],
	];
	const corners = needle.map(([length, turn]) => polar(cx, cy, length, angle + turn));

	return [
		round ? disc("face", cx, cy, outer) : plate("face", w, h, 10),
		line("track-line", thickness, arc(cx, cy, r, -sweep, sweep)),
		line("lit-line glow", thickness, arc(cx, cy, r, -sweep, angle + 0.01)),
		ticks(cx, cy, r * 0.86, sweep),
		svg("polygon", { class: "knob needle", points: corners.join(" ") }),
		disc("knob", cx, cy, r * 0.1),
		disc("lit", cx, cy, r * 0.05),
	];
}

// Buttons and toggles have the same pictures. A caption in black or white can be read on this one.
function button({ value }, [w, h], oled) {
	const radius = Math.min(w / 4, h / 4, 12);

	return [
		plate(value ? "lit" : "key", w, h, radius),
		!oled && box("gloss", 2.5, 2.5, w - 5, h / 2 - 2.5, Math.max(radius - 2, 0)),
	];
}

// How far the middle of a slider's knob stays from its ends.
export const knobRadius = ([w, h]) => Math.min(w / 2, h / 2, 11);

function slider({ share }, [w, h]) {
	const r = knobRadius([w, h]);
	const [start, end] =
		w > h
			? [
					[r, h / 2],
					[w - r, h / 2],
				]
			: [
					[w / 2, h - r],
					[w / 2, r],
				];
	const knob = start.map((from, axis) => from + (end[axis] - from) * share);

	return [
		plate("backing", w, h, r),
		line("track-line", r * 0.6, `M${start}L${end}`),
		line("lit-line", r * 0.6, `M${start}L${knob}`),
		disc("knob", ...knob, r * 0.85),
		disc("lit", ...knob, r * 0.4),
	];
}

const checkbox = ({ value }, [w, h]) => [
	plate(value ? "lit" : "face", w, h, w / 5),
	value && line("dark-line", w / 10, `M${w * 0.25} ${h / 2}l${w / 6} ${h / 6}l${w / 3} ${-h / 3}`),
];

const lamp = (kind, [w, h]) => [
	plate("face", w, h, Math.min(w, h) / 2),
	disc(kind, w / 2, h / 2, Math.min(w, h) * 0.32),
];

const indicator = ({ value }, size) => lamp(value ? "lit glow" : "track", size);

function thermometer({ share }, [w, h]) {
	const bulb = w * 0.36;
	const [bottom, length] = [h - 2 * bulb, h - 2 * bulb - w * 0.2];
	const marks = [0, 1, 2, 3, 4, 5].map(
		(i) => `M${w * 0.76} ${bottom - (length * i) / 5}H${w - 1}`,
	);

	return [
		plate("backing", w, h, bulb),
		line("track-line", w * 0.36, `M${bulb} ${h - bulb}V${bottom - length}`),
		line("lit-line", w * 0.2, `M${bulb} ${h - bulb}V${bottom - length * share}`),
		disc("lit", bulb, h - bulb, bulb),
		line("dim-line", 1, marks.join("")),
	];
}

// Draws what lies along x, and stands it up if the item is taller than wide.
function lengthwise([w, h], draw) {
	const transform = h > w ? `translate(0 ${h}) rotate(-90)` : "scale(1)";

	return svg("g", { transform }, draw(Math.max(w, h), Math.min(w, h)));
}

const battery = ({ share }, size) =>
	lengthwise(size, (w, h) => {
		const gap = Math.max(h / 10, 2.5);
		const body = w - gap - 1;

		return [
			plate("face", body, h, h / 6),
			box("knob", body + 0.5, h * 0.32, gap, h * 0.36, gap / 2),
			box("lit", gap, gap, (body - 2 * gap) * share, h - 2 * gap, h / 10),
		];
	});

const progress = ({ share }, size) =>
	lengthwise(size, (w, h) => {
		const gap = h / 6;

		return [
			plate("face", w, h, h / 3),
			box("lit glow", gap, gap, (w - 2 * gap) * share, h - 2 * gap, h / 5),
		];
	});

function graph({ points, look }, [w, h]) {
	const step = (w - 8) / (GRAPH_POINTS - 1);
	const at = (value, i) => [
		w - 4 - (points.length - 1 - i) * step,
		h - 4 - (h - 8) * shareOf(value, look.range),
	];
	const trace = `M${points.map(at).join("L")}`;

	return [
		plate("face", w, h, 4),
		line(
			"track-line",
			0.5,
			[1, 2, 3].map((i) => `M4 ${(h * i) / 4}H${w - 4}`).join(""),
		),
		points.length && line("shade", 0, `${trace}V${h - 4}H${at(0, 0)[0]}z`),
		points.length && line("lit-line", h > 60 ? 2 : 1, `${trace}h0`),
	];
}

function ring({ share }, [w, h]) {
	const side = Math.min(w, h);
	const around = (part) => arc(w / 2, h / 2, side * 0.42, 0, 0.01 + 359.8 * part);

	return [
		disc("backing", w / 2, h / 2, side / 2),
		line("track-line", side / 11, around(1)),
		line("lit-line", side / 11, around(share)),
	];
}

// It turns while the value is not 0.
function animation({ value }, [w, h]) {
	const r = Math.min(w, h) * 0.3;
	const dot = (i) => disc(i < 3 ? "lit" : "track", ...polar(w / 2, h / 2, r, 45 * i), r / 4);

	return [plate("face", w, h, r / 2), group(value ? "spin" : "", [...Array(8).keys()].map(dot))];
}

// Only the OLED's data sheet says what one shows: a temperature, taken to be its first style.
function custom({ value, share, style }, [w, h], oled) {
	const reading = style === 0 ? `${value}°C` : String(value);
	const bar = `M6 ${oled ? h - 4 : h / 2}h`;

	return [
		oled ? centred(reading, w / 2, h * 0.42, h * 0.6) : plate("face", w, h, 6),
		line("track-line", oled ? 2 : 4, `${bar}${w - 12}`),
		line("lit-line", oled ? 2 : 4, `${bar}${(w - 12) * share}`),
	];
}

const multistate = ({ value }, [w, h]) => [
	plate("face", w, h, w / 6),
	...[1, 2, 3, 4].map((level) => {
		const [x, height] = [w * (0.02 + 0.17 * level), h * (0.04 + 0.14 * level)];

		return box(
			level <= value ? "lit" : "track",
			x,
			h * 0.8 - height,
			w * 0.11,
			height,
			w / 30,
		);
	}),
];

function slideSwitch({ value }, [w, h]) {
	const [knob, word] = value ? [w / 2, w / 4] : [3, (3 * w) / 4];

	return [
		plate(value ? "lit" : "face", w, h, h / 2),
		box("knob", knob, 3, w / 2 - 3, h - 6, h / 2 - 3),
		centred(value ? "ON" : "OFF", word, h / 2, h * 0.42, { class: value ? "dark" : "" }),
	];
}

const insetBar = ({ share }, [w, h]) => [
	plate("face", w, h, h / 3),
	box("track", 38, 4, 167, h - 8, 3),
	box("lit glow", 38, 4, 167 * share, h - 8, 3),
];

const STAND_INS = {
	gauge,
	button,
	toggle: button,
	slider,
	vslider: slider,
	checkbox,
	button_group: indicator,
	thermometer,
	battery,
	graph,
	indicator,
	ring,
	progress,
	animation,
	custom,
	multistate,
	text,
	number,
	clock,
	unknown: (_, [w, h]) => [plate("face", w, h, 4), centred("?", w / 2, h / 2, h / 2)],
};

// By model, type and style: what Winstar's video and projects show of the real pictures.
const SEEN = {
	"tft-4.3 button 0": slideSwitch,
	"tft-4.3 toggle 0": slideSwitch,
	"tft-4.3 indicator 0": ({ value }, size) => lamp(value ? "green" : "red", size),
	"tft-4.3 progress 0": insetBar,
};

export function drawWidget(item, { model, oled }) {
	const { width, height, range, origin } = item.look;
	// A style that the configuration describes may have another picture.
	const seen = origin === "known" && SEEN[`${model} ${item.type} ${item.style}`];
	const draw = seen || STAND_INS[item.type];

	return draw({ ...item, share: shareOf(item.value, range) }, [width, height], oled);
}
