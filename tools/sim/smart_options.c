/* A Smart Display's options, by name. */
#include "tools/sim/smart.h"

#include <limits.h>
#include <string.h>

#include "tools/sim/sim.h"
#include "tools/sim/words.h"

enum option_kind {
	OPTION_NUMBER,
	OPTION_SWITCH,
	OPTION_ENCODING,
	OPTION_ROUTE,
	OPTION_GENERATION,
};

#define AT(member) offsetof(struct sim_options, member)

static const struct option {
	const char *name;
	size_t offset;
	enum option_kind kind;
	int low;
	int high;
	bool at_start_only;
} known[] = {
	{ "generation", 0, OPTION_GENERATION, 0, 0, true },
	{ "slots", AT(slots), OPTION_NUMBER, 10, SIM_MAX_SLOTS, true },
	{ "seed", AT(seed), OPTION_NUMBER, 0, INT_MAX, true },
	{ "node", AT(node), OPTION_NUMBER, 1, 127, true },
	{ "host_node", AT(host_node), OPTION_NUMBER, 1, 127, false },
	{ "heartbeat", AT(heartbeat_ms), OPTION_NUMBER, 0, UINT16_MAX, false },
	{ "start_screen", AT(start_screen_ms), OPTION_NUMBER, 0, MAX_MSEC, false },
	{ "settle", AT(settle_ms), OPTION_NUMBER, 0, MAX_MSEC, false },
	{ "encoding", 0, OPTION_ENCODING, 0, 0, false },
	{ "touches", 0, OPTION_ROUTE, 0, 0, false },
	{ "report_delay", AT(report_delay_ms), OPTION_NUMBER, 0, MAX_MSEC, false },
	{ "frame", AT(frame_ms), OPTION_NUMBER, 0, MAX_MSEC, false },
	{ "own_host_only", AT(own_host_only), OPTION_SWITCH, 0, 0, false },
	{ "tpdos_at_start", AT(tpdos_at_start), OPTION_SWITCH, 0, 0, false },
	{ "drops_release", AT(drops_release), OPTION_SWITCH, 0, 0, false },
	{ "echoes", AT(echoes), OPTION_SWITCH, 0, 0, false },
	{ "slider_travel", AT(slider_travel), OPTION_NUMBER, 0, 4095, false },
	{ "clears_touches", AT(clears_touches), OPTION_SWITCH, 0, 0, false },
	{ "owns_touches", AT(owns_touches), OPTION_SWITCH, 0, 0, false },
	{ "value_follows", AT(value_follows), OPTION_SWITCH, 0, 0, false },
	{ "waits_for_start", AT(waits_for_start), OPTION_SWITCH, 0, 0, false },
	{ "fixed_host_node", AT(fixed_host_node), OPTION_SWITCH, 0, 0, false },
	{ "refuses_text", AT(refuses_text), OPTION_SWITCH, 0, 0, false },
	{ "hides_features", AT(hides_features), OPTION_SWITCH, 0, 0, false },
	{ "keeps_heartbeat", AT(keeps_heartbeat), OPTION_SWITCH, 0, 0, false },
	{ "ignores_rpdos", AT(ignores_rpdos), OPTION_SWITCH, 0, 0, false },
	{ "live_background", AT(live_background), OPTION_SWITCH, 0, 0, false },
	{ "delay", AT(faults.delay_ms), OPTION_NUMBER, 0, MAX_MSEC, false },
	{ "jitter", AT(faults.jitter_ms), OPTION_NUMBER, 0, MAX_MSEC, false },
	{ "lose_requests", AT(faults.lose_requests), OPTION_NUMBER, 0, 100, false },
	{ "lose_replies", AT(faults.lose_replies), OPTION_NUMBER, 0, 100, false },
	{ "duplicate", AT(faults.duplicate), OPTION_NUMBER, 0, 100, false },
	{ "abort", AT(faults.abort), OPTION_NUMBER, 0, 100, false },
};

static bool set_generation(struct sim_options *options, const char *word, struct error *error)
{
	static const char *const names[] = { [SIM_CURRENT] = "current", [SIM_2020] = "2020", NULL };
	int choice = 0;

	if (!word_to_choice(word, "generation", names, &choice, error))
		return false;

	struct sim_options usual = sim_default_options(choice, options->slots);

	options->generation = usual.generation;
	options->slots = usual.slots;
	options->route = usual.route;
	options->refuses_text = usual.refuses_text;
	return true;
}

static bool set_encoding(struct sim_options *options, const char *word, struct error *error)
{
	static const char *const names[] = { "utf-16le", "utf-16be", "utf-8", "latin-1", NULL };
	int choice = 0;

	if (!word_to_choice(word, "encoding", names, &choice, error))
		return false;
	options->encoding = choice;
	return true;
}

static bool set_route(struct sim_options *options, const char *word, struct error *error)
{
	static const char *const names[] = { [SIM_BY_SDO] = "sdo",
					     [SIM_BY_TPDO] = "pdo",
					     [SIM_BY_BOTH] = "both",
					     [SIM_NOT_SENT] = "read",
					     NULL };
	int choice = 0;

	if (!word_to_choice(word, "touches", names, &choice, error))
		return false;
	options->route = choice;
	return true;
}

static bool set_option(struct sim_options *options, const struct option *option, const char *word,
		       struct error *error)
{
	void *member = (char *)options + option->offset;

	switch (option->kind) {
	case OPTION_NUMBER:
		return word_to_int(word, option->name, option->low, option->high, member, error);
	case OPTION_SWITCH:
		return word_to_switch(word, option->name, member, error);
	case OPTION_ENCODING:
		return set_encoding(options, word, error);
	case OPTION_ROUTE:
		return set_route(options, word, error);
	default:
		return set_generation(options, word, error);
	}
}

static bool check_keys(json_t *words, bool running, struct error *error)
{
	const char *names[ARRAY_SIZE(known) + 1] = { NULL };
	const char *key;
	json_t *value;
	int found = 0;

	for (size_t i = 0; i < ARRAY_SIZE(known); i++)
		names[i] = known[i].name;
	json_object_foreach(words, key, value) {
		if (!word_to_choice(key, "an option", names, &found, error))
			return false;
		if (strcmp(key, names[found]) != 0)
			return error_set(error, ERROR_INVALID_VALUE, "write %s in lower case", key);
		if (running && known[found].at_start_only)
			return error_set(error, ERROR_INVALID_VALUE,
					 "%s can only be given on the command line", key);
	}
	return true;
}

bool smart_set_options(struct sim_options *options, json_t *words, bool running,
		       struct error *error)
{
	struct sim_options changed = *options;

	if (!check_keys(words, running, error))
		return false;
	/* In the table's order, so that any other option overrules what the generation implies. */
	for (size_t i = 0; i < ARRAY_SIZE(known); i++) {
		const char *word = json_string_value(json_object_get(words, known[i].name));

		if (word && !set_option(&changed, &known[i], word, error))
			return false;
	}
	*options = changed;
	return true;
}
