// The faults of a layout, which the simulator finds as --check does: in words, and on the screen.
import { box, line } from "./shapes.js";

const ORIGINS = { known: "", estimated: " (estimated)", configured: " (from styles)" };

const edgesOf = ({ look: { covers: [x, y, w, h] } }) => [x, y, x + w, y + h];
const outline = (kind, [left, top, right, bottom]) =>
	box(kind, left, top, right - left, bottom - top);
const shared = (a, b) => a.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, b[i]));
const nameOf = (item) => `${item.type} in slot ${item.slot}`;

export const describe = ({ slot, type, style, x, y, look }) =>
	`slot ${slot}: ${type} at ${x}, ${y}\n` +
	`style ${style}, ${look.width}×${look.height}${ORIGINS[look.origin]}`;

// Each pair once.
const overlapping = (items) =>
	items.flatMap((item) =>
		items
			.filter(({ slot }) => slot < item.slot && item.look.overlaps.includes(slot))
			.map((other) => [item, other]),
	);

export function faultsOf({ items }) {
	const those = (fault, words) =>
		items.filter(({ look }) => look[fault]).map((item) => `The ${nameOf(item)} ${words}.`);

	return [
		...overlapping(items).map(([a, b]) => `The ${nameOf(a)} overlaps the ${nameOf(b)}.`),
		...those("off_screen", "runs off the screen"),
		...those("cut", "is too wide for its box"),
	];
}

// A bar on each edge of the screen that the item crosses.
function crossings(item, { width, height }) {
	const edges = edgesOf(item);
	const [left, top, right, bottom] = shared(edges, [0, 0, width, height]);
	const bars = [
		edges[0] < 0 && `M0 ${top}V${bottom}`,
		edges[1] < 0 && `M${left} 0H${right}`,
		edges[2] > width && `M${width} ${top}V${bottom}`,
		edges[3] > height && `M${left} ${height}H${right}`,
	];

	return line("off-screen", 1, bars.filter(Boolean).join(""));
}

export function drawMarks(state) {
	const those = (test) => state.items.filter(({ look }) => test(look));
	const rightEdge = ([, top, right, bottom]) => line("cut", 1, `M${right} ${top}V${bottom}`);

	return [
		...those((look) => look.overlaps.length || look.off_screen || look.cut).map((item) =>
			outline("faulty", edgesOf(item)),
		),
		...overlapping(state.items).map((pair) =>
			outline("overlap", shared(...pair.map(edgesOf))),
		),
		...those((look) => look.off_screen).map((item) => crossings(item, state)),
		...those((look) => look.cut).map((item) => rightEdge(edgesOf(item))),
	];
}
