// SVG elements. Strings among the children become text, never markup.
export function svg(tag, attributes = {}, ...children) {
	const element = document.createElementNS("http://www.w3.org/2000/svg", tag);

	for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
	element.append(...children.flat(2).filter(Boolean));
	return element;
}

export const group = (kind, ...children) => svg("g", { class: kind }, ...children);
export const disc = (kind, cx, cy, r) => svg("circle", { class: kind, cx, cy, r });
export const line = (kind, width, d) => svg("path", { class: kind, "stroke-width": width, d });
// A style may be too small for the margins of its drawing.
export const box = (kind, x, y, w, h, rx = 0) =>
	svg("rect", { class: kind, x, y, width: Math.max(w, 0), height: Math.max(h, 0), rx });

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

// Shows only the part of the children that is inside the box.
export const clipped = (width, height, ...children) => svg("svg", { width, height }, ...children);
