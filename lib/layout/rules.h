/* What a display does by itself: its rules and its alarms. */
#pragma once

#include "layout/condition.h"

enum rule_kind {
	RULE_WHEN,
	RULE_EVERY,
	RULE_ON_CONNECT,
};

struct rule {
	json_t *key;			/* a string that changes with any edit of the rule */
	char name[MAX_NAME_LENGTH + 1]; /* for messages: as given, or such as rules[2] */
	enum rule_kind kind;
	const struct condition *when;
	usec_t every;
	/* Each is a checked action, a list of them, or NULL. */
	json_t *do_actions;
	json_t *else_actions;
};

/* From the most urgent. */
enum alarm_priority {
	PRIORITY_ALARM,
	PRIORITY_WARNING,
};

struct alarm {
	json_t *json; /* borrowed */
	const char *name;
	char *text;
	enum alarm_priority priority;
	const struct condition *when;
	size_t index; /* in layout.alarms */
};

static inline const char *alarm_priority_name(enum alarm_priority priority)
{
	return priority == PRIORITY_ALARM ? "alarm" : "warning";
}
