// SVG elements. Strings among the children become text, never markup.
export function svg(tag, attributes = {}, ...children) {
	const element = document.createElementNS("http://www.w3.org/2000/svg", tag);

	for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
	element.append(...children.flat().filter(Boolean));
	return element;
}

export const group = (kind, ...children) => svg("g", { class: kind }, ...children);
export const disc = (kind, cx, cy, r) => svg("circle", { class: kind, cx, cy, r });
export const line = (kind, width, d) => svg("path", { class: kind, "stroke-width": width, d });
export const box = (kind, x, y, width, height, rx = 0) =>
	svg("rect", { class: kind, x, y, width, height, rx });

// `y` is the middle of the line.
export const label = (text, x, y, size, more = {}) =>
	svg("text", { x, y: y + 0.36 * size, "font-size": size, ...more }, text);
export const centred = (text, x, y, size, more = {}) =>
	label(text, x, y, size, { "text-anchor": "middle", "font-weight": 600, ...more });

// Degrees run clockwise from the top.
export function polar(cx, cy, r, degrees) {
	const angle = (degrees * Math.PI) / 180;

	return [cx + r * Math.sin(angle), cy - r * Math.cos(angle)];
}

export const arc = (cx, cy, r, from, to) =>
	`M${polar(cx, cy, r, from)}A${r} ${r} 0 ${to - from > 180 ? 1 : 0} 1 ${polar(cx, cy, r, to)}`;

// Strokes on a grid of 24 by 24.
const ICONS = {
	power: "M12 3v8M7 6.3a8 8 0 1 0 10 0",
	dot: `${arc(12, 12, 5, 0, 359.9)}z`,
	home: "M3 12l9-8 9 8M6 10v10h4v-6h4v6h4V10",
	bolt: "M13.5 3 5 13.5h6L10.5 21 19 10.5h-6z",
	lamp: "M9.5 17v-2.5a6 6 0 1 1 5 0V17zM10.5 20.5h3",
	bell: "M4.5 17h15L17.5 14V9.5a5.5 5.5 0 0 0-11 0V14zM10.5 20.5h3",
	back: "M15 5l-7 7 7 7",
	forward: "M9 5l7 7-7 7",
	drop: "M12 3l5.2 8a6.2 6.2 0 1 1-10.4 0z",
	snow: "M12 3v18M4.2 7.5l15.6 9M4.2 16.5l15.6-9M9.5 4 12 6.5 14.5 4M9.5 20l2.5-2.5 2.5 2.5",
	lock: "M6 11h12v9H6zM8.5 11V8a3.5 3.5 0 0 1 7 0v3",
	moon: "M10 4a8.3 8.3 0 1 0 10 10A7.5 7.5 0 0 1 10 4z",
	tick: "M5 12.5l5 5L19 7",
};

export const BUTTON_ICONS = Object.keys(ICONS).slice(0, 12);

export function icon(name, kind, cx, cy, size) {
	const transform = `translate(${cx - size / 2} ${cy - size / 2}) scale(${size / 24})`;

	return svg("path", { class: kind, "stroke-width": 2, d: ICONS[name], transform });
}
