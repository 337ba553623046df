// How large each item is, by style. The TFTs' pictures are measured from Winstar's 4.3" and 7"
// sample projects. Their fonts, and all of the OLED's sizes, are estimates.
const SMALL_TFT = {
	gauge: [
		[160, 160],
		[154, 83],
		[256, 145],
		[275, 275],
		[256, 256],
		[256, 256],
		[272, 272],
	],
	button: [
		[127, 36],
		[26, 26],
		[84, 35],
		[84, 35],
		[84, 35],
		[84, 35],
		[50, 33],
		[50, 33],
	],
	slider: [
		[190, 51],
		[212, 40],
	],
	vslider: [[11, 64]],
	checkbox: [[28, 28]],
	button_group: [[32, 32]],
	thermometer: [[30, 130]],
	battery: [
		[29, 98],
		[105, 60],
	],
	graph: [[240, 90]],
	indicator: [[45, 45]],
	ring: [[98, 98]],
	progress: [[247, 25]],
	animation: [[72, 72]],
	custom: [
		[76, 40],
		[52, 52],
		[312, 52],
	],
	multistate: [[70, 70]],
	unknown: [[48, 48]],
	// These three are font sizes.
	text: [20, 13, 16, 24, 32, 44],
	number: [20, 32, 44],
	clock: [24, 20],
};

const LARGE_TFT = {
	...SMALL_TFT,
	gauge: [
		[256, 110],
		[190, 103],
		[260, 260],
		[256, 256],
		[256, 256],
		[550, 550],
		[208, 170],
	],
	button: [
		[98, 140],
		[48, 80],
		[64, 128],
		[100, 53],
		[90, 90],
		[74, 80],
		[74, 79],
	],
	slider: [[607, 28]],
	vslider: [[101, 219]],
	thermometer: [
		[30, 254],
		[65, 192],
		[110, 325],
		[65, 366],
	],
	battery: [
		[54, 216],
		[43, 172],
		[105, 60],
	],
	graph: [[865, 174]],
	indicator: [[112, 112], ...Array(6).fill([50, 50])],
	ring: [[188, 188]],
	progress: [[43, 280]],
	animation: [[178, 144]],
	text: [28, 18, 22, 34, 44, 60],
	number: [28, 44, 60],
	clock: [34, 28],
};

const OLED = {
	gauge: [[60, 60]],
	button: [[44, 26]],
	slider: [[100, 16]],
	vslider: [[14, 56]],
	checkbox: [[16, 16]],
	button_group: [[16, 16]],
	thermometer: [[14, 56]],
	battery: [
		[36, 18],
		[18, 36],
	],
	graph: [[120, 40]],
	indicator: [[18, 18]],
	ring: [[44, 44]],
	progress: [[100, 12]],
	animation: [[26, 26]],
	custom: [[54, 26]],
	multistate: [[26, 26]],
	unknown: [[20, 20]],
	text: [14, 10, 20],
	number: [14, 10, 20],
	clock: [16],
};

// Gives [width, height], or a font's size. Styles beyond the known ones start again from 0.
export function sizeOf(item, state) {
	const table = state.oled ? OLED : state.width > 480 ? LARGE_TFT : SMALL_TFT;
	const styles = table[item.type === "toggle" ? "button" : item.type];

	return styles[item.style % styles.length];
}
