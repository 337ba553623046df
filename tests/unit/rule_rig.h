/* For the tests of conditions, rules, alarms and guards. */
#pragma once

#include "drivers/registry.h"
#include "tests/unit/card_rig.h"

#define SOC "{'name': 'soc', 'type': 'battery', 'source': {'topic': 'soc', 'stale_after': 600}}"
#define FLOAT "{'name': 'float', 'type': 'indicator', 'source': 'float'}"
#define LAMP "{'name': 'lamp', 'type': 'toggle'}"
#define IS_ON(item) "{'item': '" item "', 'is': 'ON'}"
#define SEND(payload) "{'publish': {'topic': 't', 'payload': '" payload "'}}"

/* With its rules running, and no events on record but theirs. */
static inline struct rig *rig_new_running(const char *settings)
{
	struct rig *rig = rig_new(settings);

	rig_wait(rig, 0);
	return rig;
}

/* The payloads that were sent to the topic t since the last call, with nothing between them. */
static inline const char *take_sent(struct rig *rig)
{
	static struct buffer sent;

	buffer_clear(&sent);
	for (const char *rest = buffer_text(&rig->events); (rest = strstr(rest, "t<-"));) {
		rest += strlen("t<-");
		buffer_add(&sent, rest, strcspn(rest, " "));
	}
	buffer_clear(&rig->events);
	return buffer_text(&sent);
}

#define assert_sent(rig, payloads) assert_string_equal(take_sent(rig), payloads)

/* Feeds the messages, which have spaces between them, a second apart. */
static inline void feed_each(struct rig *rig, const char *name, const char *payloads)
{
	AUTO_FREE char *copy = xstrdup(payloads);
	char *rest = copy;

	for (const char *payload; (payload = strsep(&rest, " "));) {
		rig_feed(rig, name, payload);
		rig_wait(rig, SECONDS(1));
	}
}

/* To every item that has the topic as its source, as the daemon does. */
static inline void feed_topic(struct rig *rig, const char *topic, const char *payload,
			      bool replayed)
{
	const struct layout *layout = screen_layout(rig->screen);
	struct source_message message = { payload, strlen(payload), .replayed = replayed };

	for (const struct item *item = layout->items; item < layout->items + layout->item_count;
	     item++) {
		if (item->source.topic && strcmp(item->source.topic, topic) == 0)
			assert_true(screen_feed(rig->screen, item, &message, &rig->error));
	}
	rig_wait(rig, 0);
}

/* The keys are a 4.3" display's. There must be one error, and it must contain `part`. */
static inline void assert_refused_for(const char *keys, const char *part)
{
	AUTO_FREE char *text = xasprintf("{'displays': {'hall': {" SMALL_TFT "%s}}}", keys);
	AUTO_FREE char *json = rig_quote(text);
	AUTO_FREE char *wanted = rig_quote(part);
	AUTO_ERROR_LIST errors = { 0 };

	assert_null(config_parse_all(&builtin_registry, json, strlen(json), &errors));
	assert_contains(errors.at[0].text, wanted);
	if (errors.count > 1)
		fail_msg("a second error after \"%s\": %s", part, errors.at[1].text);
}
