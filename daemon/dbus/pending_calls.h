/* Calls whose reply waits for the disk, the panel, or both. */
#pragma once

#include "daemon/dbus/object.h"

enum wait_for {
	WAIT_FOR_DISK,
	WAIT_FOR_PANEL,
	WAIT_FOR_DISK_AND_PANEL,
};

struct pending_calls *pending_calls_new(struct display_object *object);
/* Fails the calls that still wait. */
void pending_calls_free(struct pending_calls *pending);

/* Ask before doing what the call is for, so that a refused one has changed nothing. */
bool pending_calls_has_space(const struct pending_calls *pending, struct error *error);
/* Replies to `call` later: once all changes so far have got there, or with an error. */
void pending_calls_add(struct pending_calls *pending, sd_bus_message *call, enum wait_for goal);
