// A button for each of the daemon's pages, or the reason why there are none.
export class Picker {
	#root;
	#send;
	#offered;

	constructor(root, send) {
		this.#root = root;
		this.#send = send;
	}

	// The page that is marked is always the daemon's, never just the one that was clicked.
	update({ names, current, problem }) {
		const offered = JSON.stringify([names, problem]);

		if (offered !== this.#offered)
			this.#root.replaceChildren(
				...(names?.length
					? names.map((name) => this.#button(name))
					: [`No pages to pick: ${problem ?? "the layout has none"}`]),
			);
		this.#offered = offered;
		for (const button of this.#root.children)
			button.ariaCurrent = button.textContent === current ? "page" : null;
	}

	#button(name) {
		const button = document.createElement("button");

		button.textContent = name;
		button.onclick = () => this.#send(`page ${name}`);
		return button;
	}
}
