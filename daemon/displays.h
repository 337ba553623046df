/* The set of running displays, which MQTT and D-Bus serve. */
#pragma once

#include "config/config.h"
#include "daemon/store.h"
#include "host/loop.h"
#include "screen/panel.h"

struct displays;

struct display {
	struct display_config *config;
	struct screen *screen;
	struct panel *panel;
	struct persist *persist;
	struct displays *displays;
};

/*
 * Embed it. A reload that changes a display removes it and adds it again, with `returning` set;
 * one that drops it does not.
 */
struct displays_observer {
	void (*added)(struct displays_observer *observer, struct display *display);
	void (*removing)(struct displays_observer *observer, struct display *display,
			 bool returning);
	TAILQ_ENTRY(displays_observer) link;
};

struct displays *displays_new(struct loop *loop, struct store *store);
/* Free the front ends first. */
void displays_free(struct displays *displays);
/* Starts, keeps and stops displays to match `config`, and takes the parts it needs out of it. */
void displays_apply(struct displays *displays, struct config *config);
/* Releases every held button. Call it before freeing a front end, which must hear of that. */
void displays_end_touches(struct displays *displays);
/* Call it before the front ends go for good, so that no rule runs with nobody to hear it. */
void displays_end_rules(struct displays *displays);

/* The observer is not told of the displays that are there already. */
void displays_observe(struct displays *displays, struct displays_observer *observer);
void displays_unobserve(struct displays *displays, struct displays_observer *observer);

struct loop *displays_loop(const struct displays *displays);
struct store *displays_store(const struct displays *displays);
size_t displays_count(const struct displays *displays);
struct display *displays_at(const struct displays *displays, size_t index);
/* NULL if there is none. */
struct display *displays_find(const struct displays *displays, const char *name);

/*
 * A new object: "model", "width", "height", the driver's strings ("firmware" and others, once
 * known) and "counters", an object of integers.
 */
json_t *display_describe(const struct display *display);
