#include "config/rules.h"

#include <stdio.h>
#include <string.h>

#include "config/condition.h"
#include "json/fingerprint.h"
#include "layout/convert.h"
#include "layout/names.h"

#define LEAST_INTERVAL_SECONDS 0.1
#define MAX_INTERVAL_SECONDS (366 * DAY_SECONDS)

typedef void entry_reader(const struct reader *entry, const struct draft *draft);

/* The display's settings, if `reader` is of another layout than theirs. Else NULL. */
static json_t *file_beside(const struct reader *reader, const struct display_config *config)
{
	return reader->object == config->json ? NULL : config->json;
}

size_t rules_count_sources(const struct reader *reader, const struct display_config *config)
{
	const struct layout *origin = file_beside(reader, config) ? config->layout : NULL;
	size_t count = 0;

	for (size_t i = 0; origin && i < origin->item_count; i++)
		count += origin->items[i].source.topic && origin->items[i].condition_count > 0;
	for (const char *const *key = KEYS(RULE_LISTS); *key; key++)
		count +=
			condition_count_sources(reader_get(reader, *key)) +
			condition_count_sources(json_object_get(file_beside(reader, config), *key));
	return count;
}

static void find_targets_in(const json_t *rules, const struct draft *draft)
{
	for (size_t i = 0; i < json_array_size(rules); i++) {
		actions_mark_targets(draft, json_object_get(json_array_get(rules, i), "do"));
		actions_mark_targets(draft, json_object_get(json_array_get(rules, i), "else"));
	}
}

void rules_find_targets(const struct reader *reader, const struct draft *draft)
{
	find_targets_in(reader_get(reader, "rules"), draft);
	find_targets_in(json_object_get(file_beside(reader, draft->config), "rules"), draft);
}

static void read_trigger(const struct reader *reader, const struct draft *draft, struct rule *rule)
{
	int count =
		reader_has(reader, "when") + reader_has(reader, "every") + reader_has(reader, "on");

	if (count != 1)
		reader_fail(reader, NULL, "needs exactly one of \"when\", \"every\" and \"on\"");
	rule->when = condition_read(reader, "when", draft, false);
	rule->every = reader_seconds(reader, "every", LEAST_INTERVAL_SECONDS, MAX_INTERVAL_SECONDS);
	reader_choice(reader, "on", KEYS("connect"), 0);
	if (reader_has(reader, "when")) {
		rule->kind = RULE_WHEN;
	} else if (count == 1) {
		rule->kind = reader_has(reader, "every") ? RULE_EVERY : RULE_ON_CONNECT;
		reader_refuse(reader, KEYS("else"), "rule without \"when\"");
	}
}

/* What {value} will stand for: a reading, or else ON and OFF. */
static struct action_origin origin_of(const struct reader *reader, const struct rule *rule)
{
	static const struct item_type verdict_type = { ITEM_INDICATOR,
						       "rule that compares no reading",
						       .holds = HOLDS_BOOLEAN };
	static const struct item_type any_type = { ITEM_TEXT, "text", .holds = HOLDS_TEXT };
	static const struct item verdict = { .name = "", .type = &verdict_type };
	static const struct item anything = { .name = "", .type = &any_type };
	/* Any item and any action can take it, so it is right for a text, which may be anything. */
	struct value zero = { VALUE_NUMBER, .number = 0 };
	const struct item *item = rule->when ? rule->when->parts->item : NULL;

	if (reader_has(reader, "when") && !rule->when)
		return (struct action_origin){ &anything, zero, .is_in_doubt = true };
	if (!item)
		item = &verdict;
	return (struct action_origin){ item, .sample = item->type->id == ITEM_TEXT
							       ? zero
							       : convert_nothing(item) };
}

static void add_rule(const struct reader *reader, struct layout *layout, struct rule rule)
{
	json_auto_t *key = fingerprint(reader->object);

	/* A layout may repeat one of the file's, which must not run twice for that. */
	if (json_object_get(layout->rule_indexes, json_string_value(key)))
		return;
	if (layout->rule_count == MAX_RULES) {
		reader_fail(reader, NULL, "with the file's, the rules are over the limit of %d",
			    MAX_RULES);
		return;
	}
	rule.key = json_incref(key);
	json_object_set_new(layout->rule_indexes, json_string_value(key),
			    json_integer((json_int_t)layout->rule_count));
	layout->rules = xrealloc(layout->rules, layout->rule_count + 1, sizeof(rule));
	layout->rules[layout->rule_count++] = rule;
}

static void read_rule(const struct reader *reader, const struct draft *draft)
{
	struct rule rule = { 0 };

	reader_allow(reader, KEYS("name", "when", "every", "on", "do", "else"), NULL);

	const char *name = reader_string(reader, "name", NULL);

	if (name && reader_check_name(reader, "name", name))
		snprintf(rule.name, sizeof(rule.name), "%s", name);
	else
		snprintf(rule.name, sizeof(rule.name), "rules[%ld]", reader->index);
	read_trigger(reader, draft, &rule);
	if (!reader_has(reader, "else"))
		reader_require(reader, "do");

	struct action_origin origin = origin_of(reader, &rule);

	rule.do_actions = actions_check(reader, "do", draft, &origin);
	rule.else_actions = actions_check(reader, "else", draft, &origin);
	if (json_is_array(rule.do_actions) && json_array_size(rule.do_actions) == 0 &&
	    !rule.else_actions)
		reader_warn(reader, "do", "is empty, so the rule does nothing");
	if (reader_ok(reader))
		add_rule(reader, draft->layout, rule);
}

static void add_alarm(const struct reader *reader, struct layout *layout, struct alarm alarm,
		      const char *text)
{
	const struct alarm *namesake = layout_find_alarm(layout, alarm.name);
	bool is_in_file = reader->parent->parent != NULL;

	/* A layout that is sent may repeat one of the file's, but not change it. */
	if (namesake && (is_in_file || !json_equal(namesake->json, alarm.json))) {
		reader_fail(reader, "name", "there is an alarm \"%s\" already", alarm.name);
	} else if (!namesake && layout->alarm_count == MAX_ALARMS) {
		reader_fail(reader, NULL, "with the file's, the alarms are over the limit of %d",
			    MAX_ALARMS);
	} else if (!namesake) {
		alarm.text = name_title(text, alarm.name);
		alarm.index = layout->alarm_count++;
		layout->alarms = xrealloc(layout->alarms, layout->alarm_count, sizeof(alarm));
		layout->alarms[alarm.index] = alarm;
	}
}

static void read_alarm(const struct reader *reader, const struct draft *draft)
{
	struct alarm alarm = { .json = reader->object };

	reader_allow(reader, KEYS("name", "when", "text", "priority"), NULL);
	reader_require(reader, "name");
	reader_require(reader, "when");
	alarm.name = reader_string(reader, "name", "");
	alarm.priority = reader_choice(reader, "priority", KEYS("alarm", "warning"), 0);
	alarm.when = condition_read(reader, "when", draft, true);

	const char *text = reader_string(reader, "text", NULL);

	if (text && !text[strspn(text, " ")])
		reader_fail(reader, "text", "must not be empty");
	if (text && strstr(text, "{value}"))
		reader_warn(reader, "text", "is shown as it is; {value} is not filled in here");
	if (reader_check_name(reader, "name", alarm.name))
		add_alarm(reader, draft->layout, alarm, text);
}

/* Reads one of the file's against another layout. Returns false if it does not fit that. */
static bool read_from_file(const struct draft *draft, const char *key, size_t index,
			   entry_reader *read, struct error *error)
{
	struct reader_status status = { .error = error, .quiet = true };
	struct reader file = reader_root(&status, draft->config->json);
	struct reader entry = reader_element(&file, key, index);
	struct draft trusted = *draft;

	trusted.trusted = true;
	trusted.origin = draft->config->layout;
	read(&entry, &trusted);
	return reader_ok(&entry);
}

/* Sending a layout must not switch an alarm off. A rule can go with what it works on. */
static void inherit(const struct reader *reader, const struct draft *draft,
		    struct error_list *suspended)
{
	json_t *file = reader_ok(reader) ? file_beside(reader, draft->config) : NULL;
	struct error error;

	for (size_t i = 0; i < json_array_size(json_object_get(file, "alarms")); i++) {
		if (!read_from_file(draft, "alarms", i, read_alarm, &error))
			reader_fail(reader, NULL,
				    "an alarm of the configuration file would stop: %s",
				    error.text);
	}
	for (size_t i = 0; i < json_array_size(json_object_get(file, "rules")); i++) {
		if (!read_from_file(draft, "rules", i, read_rule, &error))
			*error_list_insert(suspended, suspended->count) = error;
	}
}

static void read_list(const struct reader *reader, const char *key, size_t most,
		      const struct draft *draft, entry_reader *read)
{
	for (size_t i = 0; i < reader_array(reader, key, most); i++) {
		struct reader entry = reader_element(reader, key, i);

		read(&entry, draft);
	}
}

void rules_read(const struct reader *reader, const struct draft *draft)
{
	AUTO_ERROR_LIST suspended = { 0 };

	inherit(reader, draft, &suspended);
	read_list(reader, "rules", MAX_RULES, draft, read_rule);
	read_list(reader, "alarms", MAX_ALARMS, draft, read_alarm);
	for (size_t i = 0; reader_ok(reader) && i < suspended.count; i++)
		reader_warn(reader, NULL,
			    "a rule of the configuration file is suspended while this layout is in "
			    "use: %s",
			    suspended.at[i].text);
}
