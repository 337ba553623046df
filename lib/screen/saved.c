#include "screen/saved.h"

#include "screen/internal.h"
#include "screen/persist.h"
#include "util/log.h"

static bool has_condition(const struct layout *layout, const char *key)
{
	return json_object_get(layout->condition_indexes, key) != NULL;
}

static bool has_rule(const struct layout *layout, const char *key)
{
	return json_object_get(layout->rule_indexes, key) != NULL;
}

static bool has_alarm(const struct layout *layout, const char *name)
{
	return layout_find_alarm(layout, name) != NULL;
}

static bool has_pin(const struct layout *layout, const char *name)
{
	return page_has_pin(layout_find_page(layout, name));
}

static const struct {
	const char *name;
	bool (*is_in_use)(const struct layout *layout, const char *key);
} sections[SAVED_SECTION_COUNT] = {
	[SAVED_CONDITIONS] = { "conditions", has_condition },
	[SAVED_RULES] = { "rules", has_rule },
	[SAVED_ALARMS] = { "alarms", has_alarm },
	[SAVED_PINS] = { "pins", has_pin },
};

json_t *saved_get(const struct screen *screen, enum saved_section section, const char *key)
{
	return json_object_get(screen->saved[section], key);
}

void saved_put(struct screen *screen, enum saved_section section, const char *key, json_t *value)
{
	if (!screen->saved[section])
		screen->saved[section] = json_object();
	screen_emit(screen, &(struct screen_event){ SCREEN_SAVE, .section = sections[section].name,
						    .key = key, .saved = value });
	if (value)
		json_object_set_new(screen->saved[section], key, value);
	else
		json_object_del(screen->saved[section], key);
}

void saved_hurry(struct screen *screen)
{
	screen_announce(screen, SCREEN_SAVE_NOW);
}

void saved_load(struct screen *screen, const json_t *saved_sections)
{
	for (enum saved_section section = 0; section < SAVED_SECTION_COUNT; section++) {
		json_t *saved = json_object_get(saved_sections, sections[section].name);

		json_decref(screen->saved[section]);
		screen->saved[section] = json_is_object(saved) ? json_copy(saved) : NULL;
	}
}

void screen_prune_saved(struct screen *screen)
{
	const char *key;
	json_t *value;
	void *next;

	for (enum saved_section section = 0; section < SAVED_SECTION_COUNT; section++) {
		json_object_foreach_safe(screen->saved[section], next, key, value) {
			/* The file's layout may come back. */
			if (sections[section].is_in_use(screen->layout, key) ||
			    sections[section].is_in_use(screen->config->layout, key))
				continue;
			if (section == SAVED_ALARMS)
				log_warning(
					"%s: alarm %s was not normal, but is no longer configured",
					screen->config->name, key);
			saved_put(screen, section, key, NULL);
		}
	}
}
