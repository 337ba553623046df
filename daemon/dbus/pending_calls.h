/* Calls whose reply waits for the disk, or for the disk and the panel. */
#pragma once

#include "daemon/dbus/object.h"

enum wait_for {
	WAIT_FOR_DISK,
	WAIT_FOR_DISK_AND_PANEL,
};

struct waiting_room *waiting_room_new(struct display_object *object);
/* Fails the calls that still wait. */
void waiting_room_free(struct waiting_room *room);

/* Ask before doing what the call is for, so that a refused one has changed nothing. */
bool waiting_room_has_space(const struct waiting_room *room, struct error *error);
/* Replies to `call` later: once all changes so far have got there, or with an error. */
void waiting_room_add(struct waiting_room *room, sd_bus_message *call, enum wait_for goal);
