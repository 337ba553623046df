/* The running displays: what the front ends serve. */
#pragma once

#include "config/config.h"
#include "daemon/store.h"
#include "host/loop.h"
#include "screen/panel.h"

struct site;

struct display {
	struct display_config *config;
	struct screen *screen;
	struct panel *panel;
	struct keeper *keeper;
	struct site *site;
};

/*
 * Embed it. A reload that changes a display removes it and adds it again, with `returning` set;
 * one that drops it does not.
 */
struct site_observer {
	void (*added)(struct site_observer *observer, struct display *display);
	void (*removing)(struct site_observer *observer, struct display *display, bool returning);
	TAILQ_ENTRY(site_observer) link;
};

struct site *site_new(struct loop *loop, struct store *store);
/* Free the front ends first. */
void site_free(struct site *site);
/* Starts, keeps and stops displays to match `config`, and takes the parts it needs out of it. */
void site_apply(struct site *site, struct config *config);

/* The observer is not told of the displays that are there already. */
void site_observe(struct site *site, struct site_observer *observer);
void site_unobserve(struct site *site, struct site_observer *observer);

struct loop *site_loop(const struct site *site);
struct store *site_store(const struct site *site);
size_t site_count(const struct site *site);
struct display *site_at(const struct site *site, size_t index);
/* NULL if there is none. */
struct display *site_find(const struct site *site, const char *name);

/*
 * A new object: "model", "width", "height", the driver's strings ("firmware" and others, once
 * known) and "counters", an object of integers.
 */
json_t *display_describe(const struct display *display);
