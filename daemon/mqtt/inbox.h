/* What the daemon listens to: keeps the subscriptions, and routes commands and sources. */
#pragma once

#include "daemon/mqtt/display_topics.h"

struct inbox;

/* `base_topic` must outlive the inbox. */
struct inbox *inbox_new(struct outbox *outbox, const char *base_topic);
void inbox_free(struct inbox *inbox);

/* Subscribes to a topic that the caller handles itself. */
void inbox_watch(struct inbox *inbox, const char *topic);
/* Serves a display's commands and sources. Call it again at each SCREEN_LAYOUT. */
void inbox_serve(struct inbox *inbox, struct display_topics *topics);
void inbox_drop(struct inbox *inbox, struct display_topics *topics);

/* Subscribes to everything anew. */
void inbox_connected(struct inbox *inbox);
void inbox_deliver(struct inbox *inbox, const struct mqtt_message *message);
