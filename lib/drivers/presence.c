#include "drivers/presence.h"

#include <string.h>

#include "util/log.h"

void presence_shown(struct presence *presence, uint64_t revision)
{
	if (presence->online && presence->shown == revision)
		return;
	if (!presence->online)
		log_info("%s: online", screen_config(presence->screen)->name);
	presence_release(presence);
	presence->online = true;
	presence->shown = revision;
	screen_report_shown(presence->screen, revision);
}

void presence_lost(struct presence *presence, const char *problem)
{
	if (!presence->problem || strcmp(presence->problem, problem) != 0) {
		log_warning("%s: %s; will keep trying", screen_config(presence->screen)->name,
			    problem);
		free(presence->problem);
		presence->problem = xstrdup(problem);
	}
	presence->online = false;
	screen_report_offline(presence->screen);
}

void presence_describe(const struct presence *presence, json_t *details)
{
	json_object_set_new(details, "device", json_string(presence->device));
	if (presence->problem)
		json_object_set_new(details, "problem", json_string(presence->problem));
}

void presence_release(struct presence *presence)
{
	free(presence->problem);
	presence->problem = NULL;
}
