/*
 * The retained topics that each display has on the broker. They are kept with the state, so that
 * those of an item or display that was removed while the daemon was stopped are cleared too.
 */
#pragma once

#include "daemon/mqtt/outbox.h"

/*
 * `topics` is an object of the topics that `display` has from now on, or NULL for none. Each value
 * is true, or an object to remember with the topic. Any other topic that it had is cleared.
 */
void retained_update(struct outbox *outbox, const char *display, json_t *topics);
/* The object that was remembered with `topic`, borrowed, or NULL. */
json_t *retained_recall(struct outbox *outbox, const char *display, const char *topic);
/* Call it once the broker has confirmed the clearing. */
void retained_forget_cleared(struct outbox *outbox);
