// Keeps the page in step with the simulator, and passes commands to it.
import { Card } from "./card.js";
import { Traffic } from "./traffic.js";

const POLL_MS = 60;
const RETRY_MS = 1000;

const byId = (id) => document.getElementById(id);
const cards = new Map();
const traffic = new Traffic();
const commands = [];
let run = null;

async function sendAll() {
	while (commands.length) {
		// A refusal means that the screen changed under the finger, as will be seen.
		await fetch("command", { method: "POST", body: commands[0].line }).catch(() => {});
		commands.shift();
	}
}

// Commands go in order. Of those with one `stream` that are still waiting, the newest wins.
function send(name, words, stream) {
	const command = { line: words.replace(/^\S+/, `$& ${name}`), stream };

	if (stream && commands.length > 1 && commands.at(-1).stream === stream) commands.pop();
	if (commands.push(command) === 1) sendAll();
}

function showDisplays(displays) {
	const keyOf = (state) => [state.name, state.model, state.width, state.height].join();
	const keys = displays.map(keyOf);

	for (const [key, card] of cards) {
		if (keys.includes(key)) continue;
		card.remove();
		cards.delete(key);
	}
	for (const state of displays) {
		if (!cards.has(keyOf(state))) {
			const sender = (words, stream) => send(state.name, words, stream);

			cards.set(keyOf(state), new Card(byId("cards"), state, sender));
		}
		cards.get(keyOf(state)).update(state);
	}
	traffic.offer(displays.map((state) => state.name));
	byId("empty").hidden = displays.length > 0;
}

function show(state) {
	const problem = state.problem ? `The last save is not shown. ${state.problem}` : "";

	showDisplays(state.displays);
	if (byId("problem").textContent !== problem) byId("problem").textContent = problem;
	byId("problem").hidden = !problem;
	if (run === null || run === state.run) traffic.add(state.traffic, state.time);
	else traffic.restart();
	run = state.run;
}

function showConnection(live) {
	if (byId("connection").className === (live ? "live" : "lost")) return;
	byId("connection").textContent = live ? "Live" : "The simulator is not running";
	byId("connection").className = live ? "live" : "lost";
	document.body.classList.toggle("lost", !live);
}

async function poll() {
	const state = await fetch(`state?after=${traffic.serial}`)
		.then((reply) => (reply.ok ? reply.json() : null))
		.catch(() => null);

	setTimeout(poll, state && !document.hidden ? POLL_MS : RETRY_MS);
	showConnection(state !== null);
	if (state) show(state);
}

poll();
