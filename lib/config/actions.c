/* Checks the actions of items and rules. They stay JSON until they are run. */
#include <string.h>

#include "config/pages.h"
#include "config/registry.h"
#include "layout/convert.h"
#include "util/words.h"

#define MAX_VERBS 32
#define MAX_UNKNOWN_ITEMS 16 /* that are reported for one action */

static const char *const trigger_keys[TOUCH_KIND_COUNT] = {
	[TOUCH_PRESS] = "on_press",
	[TOUCH_RELEASE] = "on_release",
	[TOUCH_LONG_PRESS] = "on_long_press",
	[TOUCH_CHANGE] = "on_change",
	[TOUCH_TAP] = "on_tap",
	[TOUCH_SETTLE] = "on_settle",
};

const struct action *action_find(const struct action *actions, const char *verb)
{
	for (; actions->verb; actions++) {
		if (strcmp(actions->verb, verb) == 0)
			return actions;
	}
	return NULL;
}

void action_check_items(const struct reader *reader, const char *verb,
			const struct action_scope *scope, json_t *inputs,
			void (*check)(const struct reader *reader, const struct item *target,
				      const json_t *input))
{
	int unknown = 0;
	const char *name;
	json_t *input;

	json_object_foreach(inputs, name, input) {
		struct error error;
		const struct item *target = layout_need_item(scope->layout, name, &error);

		if (target) {
			check(reader, target, input);
			continue;
		}
		reader_fail(reader, verb, "%s", error.text);
		/* Each costs a search for the nearest name. */
		if (++unknown == MAX_UNKNOWN_ITEMS)
			return;
	}
}

static void allow_verbs(const struct reader *reader, const struct action *actions)
{
	const char *verbs[MAX_VERBS + 1] = { NULL };

	for (size_t i = 0; i < MAX_VERBS && actions[i].verb; i++)
		verbs[i] = actions[i].verb;
	reader_allow(reader, verbs, NULL);
}

/* Takes out the pages and items that had an error. Returns false if nothing is left to check. */
static bool drop_bad_names(const struct draft *draft, json_t *input)
{
	bool was_empty = json_object_size(input) == 0;
	const char *name;
	json_t *value;
	void *next;

	if (json_is_string(input))
		return !draft_has_bad_name(draft, json_string_value(input));
	json_object_foreach_safe(input, next, name, value) {
		if (draft->lacks_items || draft_has_bad_name(draft, name))
			json_object_del(input, name);
	}
	return was_empty || json_object_size(input) > 0;
}

static bool depends_on_value(const struct action *action, json_t *argument)
{
	json_auto_t *on = action->expand(argument, &(struct value){ VALUE_BOOLEAN, .on = true });
	json_auto_t *off = action->expand(argument, &(struct value){ VALUE_BOOLEAN, .on = false });

	return !json_equal(on, off);
}

static void check_verb(const struct reader *reader, const struct draft *draft,
		       const struct action_origin *origin, const struct action *action,
		       json_t *argument)
{
	const struct action_scope scope = { draft->config, draft->layout, origin->item,
					    draft->trusted };
	json_auto_t *input = action->expand(argument, &origin->sample);

	if (action->needs_trust && !draft->trusted)
		pages_refuse_untrusted(reader, action->verb);
	if (!drop_bad_names(draft, input) ||
	    (origin->is_in_doubt && depends_on_value(action, argument)))
		return;
	action->check(reader, &scope, input);
}

static void check_action(const struct reader *reader, const struct draft *draft,
			 const struct action_origin *origin)
{
	const struct action *actions = draft->config->registry->actions;
	const char *verb;
	json_t *argument;

	allow_verbs(reader, actions);
	if (json_object_size(reader->object) == 0)
		reader_fail(reader, NULL, "expected an action, such as {\"page\": \"next\"}");
	json_object_foreach(reader->object, verb, argument) {
		if (reader_keys_ok(reader, KEYS(verb)) && action_find(actions, verb))
			check_verb(reader, draft, origin, action_find(actions, verb), argument);
	}
}

static void check_trigger(const struct reader *reader, const char *key, enum touch_kind kind,
			  const struct item *item)
{
	const struct item_type *type = item->type;

	if (!item_takes_fingers(item))
		reader_fail(reader, key, "%s %s cannot be touched", article(type->name),
			    type->name);
	else if (type->touch == TOUCH_MOMENTARY && kind == TOUCH_CHANGE)
		reader_fail(reader, key,
			    "a button has on_press, on_release, on_long_press and on_tap");
	else if (type->touch != TOUCH_MOMENTARY && kind != TOUCH_CHANGE && kind != TOUCH_SETTLE)
		reader_fail(reader, key, "%s %s has only on_change and on_settle",
			    article(type->name), type->name);
}

json_t *actions_check(const struct reader *reader, const char *key, const struct draft *draft,
		      const struct action_origin *origin)
{
	json_t *actions = reader_get(reader, key);

	if (json_is_object(actions)) {
		struct reader action = reader_child(reader, key);

		check_action(&action, draft, origin);
		return actions;
	}
	for (size_t i = 0; i < reader_array(reader, key, MAX_ACTIONS); i++) {
		struct reader action = reader_element(reader, key, i);

		check_action(&action, draft, origin);
	}
	return actions;
}

static void mark_targets(const struct draft *draft, json_t *verbs)
{
	const char *name;
	json_t *amount;

	for (const struct action *each = draft->config->registry->actions; each->verb; each++) {
		json_t *argument = each->touches_items ? json_object_get(verbs, each->verb) : NULL;

		json_object_foreach(argument, name, amount) {
			const struct item *target = layout_find_item(draft->layout, name);

			if (target)
				draft->layout->items[target->index].is_added_to = true;
		}
	}
}

void actions_mark_targets(const struct draft *draft, json_t *actions)
{
	mark_targets(draft, actions);
	for (size_t i = 0; i < json_array_size(actions); i++)
		mark_targets(draft, json_array_get(actions, i));
}

void actions_find_targets(const struct reader *reader, const struct draft *draft)
{
	for (enum touch_kind kind = 0; kind < TOUCH_KIND_COUNT; kind++)
		actions_mark_targets(draft, reader_get(reader, trigger_keys[kind]));
}

void actions_read(const struct reader *reader, const struct draft *draft, struct item *item)
{
	for (enum touch_kind kind = 0; kind < TOUCH_KIND_COUNT; kind++) {
		if (!reader_get(reader, trigger_keys[kind]))
			continue;

		/* The lowest value stands for whatever a finger will leave. */
		struct action_origin origin = { item, convert_from_raw(item, 0),
						draft_has_bad_name(draft, item->name) };

		if (reader_keys_ok(reader, KEYS("type")))
			check_trigger(reader, trigger_keys[kind], kind, item);
		item->actions[kind] = actions_check(reader, trigger_keys[kind], draft, &origin);
	}
	if (item->source.expect_within && !item_is_changed_by_touch(item) &&
	    reader_keys_ok(reader, KEYS("type")))
		reader_warn(reader, "source",
			    "\"expect_within\" does nothing, since no touch changes this %s",
			    item->type->name);
}
