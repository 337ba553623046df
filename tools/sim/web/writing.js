// Texts, numbers and clocks, at their style's font size and colour, and as wide as is estimated.
import { clipped, label } from "./shapes.js";

function write(words, x, middle, { size, color, bold, width }) {
	const element = label(words, x, middle, size, {
		class: color ? "writing" : "writing colourless",
		"font-weight": bold ? 700 : 400,
		textLength: width,
		lengthAdjust: "spacingAndGlyphs",
	});

	element.style.fill = color ?? "";
	return element;
}

// What it covers starts where its alignment puts it.
export const text = ({ text: words, x, look: { covers, font } }, [w, h]) =>
	clipped(w, h, write(words, covers[0] - x, font.size * 0.6, font));

export const number = (item, size) => text({ ...item, text: String(item.value) }, size);

// Which parts of the time and date a style shows is not known, only the box that holds them.
export function clock({ clock: time, look: { font } }, [w, h]) {
	const width = Math.min(font.width, w);
	const words = time?.slice(11, 16) ?? "--:--";

	return clipped(w, h, write(words, (w - width) / 2, h / 2, { ...font, width }));
}
