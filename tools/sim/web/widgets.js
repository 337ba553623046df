// A drawing of each item type. Each takes the item, its size and whether it is on the OLED.
import {
	arc,
	box,
	BUTTON_ICONS,
	centred,
	disc,
	group,
	icon,
	label,
	line,
	polar,
	svg,
} from "./shapes.js";

const GRAPH_POINTS = 64;
const TINTS = ["", "good", "warm", "hot"];

const share = (value) => Math.min(value, 100) / 100;
const tint = (number) => TINTS[number % TINTS.length];
const plate = (kind, w, h, radius) => box(kind, 0.5, 0.5, w - 1, h - 1, radius);
const iconOf = (item) => BUTTON_ICONS[item.style % BUTTON_ICONS.length];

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
function gauge({ value, style }, [w, h]) {
	const round = h > 0.8 * w;
	const outer = round ? Math.min(w, h) / 2 - 1 : Math.min(w / 2, h * 0.9);
	const [cx, cy] = [w / 2, round ? h / 2 : outer];
	const [r, thickness, sweep] = [
		outer * (round ? 0.84 : 0.94),
		outer * 0.1,
		round ? 130 : 90,
	];
	const angle = sweep * (2 * share(value) - 1);
	const needle = [
		[r * 0.72, 0],
		[r * 0.05, 90],
		[r * 0.05, -90],
	];
	const corners = needle.map(([length, turn]) => polar(cx, cy, length, angle + turn));

	return group(
		["", "warm", "good"][style % 3],
		round && disc("face", cx, cy, outer),
		line("track-line", thickness, arc(cx, cy, r, -sweep, sweep)),
		line("lit-line glow", thickness, arc(cx, cy, r, -sweep, angle + 0.01)),
		ticks(cx, cy, r * 0.86, sweep),
		svg("polygon", { class: "knob", points: corners.join(" ") }),
		disc("knob", cx, cy, r * 0.1),
		disc("lit", cx, cy, r * 0.05),
	);
}

function button(item, [w, h]) {
	const short = Math.min(w, h);

	return [
		plate(item.value ? "lit" : "face", w, h, Math.min(short / 4, 12)),
		icon(
			iconOf(item),
			item.value ? "dark-line" : "ink-line",
			w / 2,
			h / 2,
			short * 0.62,
		),
	];
}

function toggle(item, [w, h], oled) {
	if (oled || w < 1.4 * h) return button(item, [w, h]);

	const cx = item.value ? w - h / 2 : h / 2;
	const middleOfRest = item.value ? (w - h) / 2 + 3 : (w + h) / 2 - 3;

	return [
		plate(item.value ? "lit glow" : "face", w, h, h / 2),
		disc("knob", cx, h / 2, h / 2 - 4),
		w > 2 * h &&
			icon(
				iconOf(item),
				item.value ? "dark-line" : "dim-line",
				middleOfRest,
				h / 2,
				h * 0.56,
			),
	];
}

// How far the middle of a slider's knob stays from its ends.
export const knobRadius = ([w, h]) => Math.min(w / 2, h / 2, 11);

function slider({ value }, [w, h]) {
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
	const knob = start.map((from, axis) => from + (end[axis] - from) * share(value));

	return [
		line("track-line", r * 0.6, `M${start}L${end}`),
		line("lit-line", r * 0.6, `M${start}L${knob}`),
		disc("knob", ...knob, r),
		disc("lit", ...knob, r * 0.4),
	];
}

const checkbox = ({ value }, [w, h]) => [
	plate(value ? "lit" : "face", w, h, w / 5),
	value && icon("tick", "dark-line", w / 2, h / 2, w * 0.85),
];

const radio = ({ value }, [w]) => [
	disc("face", w / 2, w / 2, w / 2 - 0.5),
	value && disc("lit", w / 2, w / 2, w * 0.28),
];

function thermometer({ value }, [w, h]) {
	const bulb = w * 0.36;
	const [bottom, length] = [h - 2 * bulb, h - 2 * bulb - w * 0.2];
	const marks = [0, 1, 2, 3, 4, 5].map(
		(i) => `M${w * 0.76} ${bottom - (length * i) / 5}H${w - 1}`,
	);

	return group(
		"hot",
		line("track-line", w * 0.36, `M${bulb} ${h - bulb}V${bottom - length}`),
		line("lit-line", w * 0.2, `M${bulb} ${h - bulb}V${bottom - length * share(value)}`),
		disc("lit", bulb, h - bulb, bulb),
		line("dim-line", 1, marks.join("")),
	);
}

// Draws what lies along x, and stands it up if the item is taller than wide.
function lengthwise([w, h], kind, draw) {
	const transform = h > w ? `translate(0 ${h}) rotate(-90)` : "scale(1)";

	return svg("g", { class: kind, transform }, draw(Math.max(w, h), Math.min(w, h)));
}

const battery = ({ value }, size) =>
	lengthwise(size, value <= 20 ? "hot" : "good", (w, h) => {
		const gap = Math.max(h / 10, 2.5);
		const body = w - gap - 1;

		return [
			plate("face", body, h, h / 6),
			box("knob", body + 0.5, h * 0.32, gap, h * 0.36, gap / 2),
			box("lit", gap, gap, (body - 2 * gap) * share(value), h - 2 * gap, h / 10),
		];
	});

const progress = ({ value, style }, size) =>
	lengthwise(size, tint(style), (w, h) => {
		const gap = Math.max(h / 6, 2.5);

		return [
			plate("face", w, h, h / 3),
			box("lit glow", gap, gap, (w - 2 * gap) * share(value), h - 2 * gap, h / 5),
		];
	});

function graph({ points }, [w, h]) {
	const step = (w - 8) / (GRAPH_POINTS - 1);
	const at = (value, i) => [
		w - 4 - (points.length - 1 - i) * step,
		h - 4 - (h - 8) * share(value),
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

const indicator = ({ value, style }, [w]) =>
	group(
		tint(style + 1),
		disc("face", w / 2, w / 2, w / 2 - 0.5),
		disc(value ? "lit glow" : "track", w / 2, w / 2, w * 0.3),
	);

const ring = ({ value, style }, [w]) =>
	group(
		tint(style),
		line("track-line", w / 11, arc(w / 2, w / 2, w * 0.45, 0, 359.9)),
		line(
			"lit-line",
			w / 11,
			arc(w / 2, w / 2, w * 0.45, 0, 0.01 + 359.8 * share(value)),
		),
		centred(String(value), w / 2, w / 2, w * 0.28),
	);

// A fan, which turns while the value is not 0.
function animation({ value }, [w, h]) {
	const r = Math.min(w, h) / 2;
	const blade = (turn) =>
		svg("path", {
			class: "lit",
			d: "M0-2C-7-5-5-11 0-11S5-6 2-2z",
			transform: `translate(${w / 2} ${h / 2}) scale(${r / 13}) rotate(${turn})`,
		});

	return [
		disc("face", w / 2, h / 2, r - 0.5),
		group(
			value ? "spin" : "",
			[0, 90, 180, 270].map(blade),
			disc("knob", w / 2, h / 2, r / 10),
		),
	];
}

// On the OLED, whose data sheet shows a temperature, the two styles have units.
function custom({ value, style }, [w, h], oled) {
	const text = oled ? `${value}${style % 2 ? "%" : "°C"}` : String(value);
	const bar = `M5 ${h - 4}h`;

	return [
		!oled && plate("face", w, h, 6),
		centred(text, w / 2, h * 0.42, Math.min(h * 0.58, w * 0.4)),
		line("track-line", 2, `${bar}${w - 10}`),
		line("lit-line", 2, `${bar}${(w - 10) * share(value)}`),
	];
}

const multistate = ({ value }, [w]) => [
	plate("face", w, w, w / 6),
	...[1, 2, 3, 4].map((level) => {
		const [x, height] = [w * (0.02 + 0.17 * level), w * (0.04 + 0.14 * level)];

		return box(
			level <= value ? "lit" : "track",
			x,
			w * 0.8 - height,
			w * 0.11,
			height,
			w / 30,
		);
	}),
];

const writing = (text, size, more) => label(text, 0, size * 0.6, size, more);

function text(item, size, oled) {
	const caption = item.style === 1 && !oled;

	return writing(item.text, size, {
		class: caption ? "dim" : "",
		"font-weight": size >= 24 ? 600 : 400,
	});
}

function clock({ clock: time, style }, size) {
	return writing((time?.slice(11) ?? "--:--:--").slice(0, style % 2 ? 8 : 5), size);
}

export const widgets = {
	gauge,
	button,
	toggle,
	slider,
	vslider: slider,
	checkbox,
	button_group: radio,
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
	clock,
	number: ({ value }, size) => writing(String(value), size, { "font-weight": 600 }),
	unknown: (_, [w, h]) => [plate("face", w, h, 4), centred("?", w / 2, h / 2, h / 2)],
};
