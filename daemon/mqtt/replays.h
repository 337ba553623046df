/*
 * Tells the messages that a broker replays from those that are live, on one connection.
 *
 * The retain flag should do that, but some brokers set it on live messages too. Timing cannot do
 * it, since others replay late. What no broker may do is to replay a topic more often than it was
 * subscribed to. Once one has, its flag counts only while a subscription is being served.
 */
#pragma once

#include <mosquitto.h>

#include "daemon/mqtt/client.h"

struct replays;

struct replays *replays_new(struct timers *timers,
			    void (*deliver)(void *context, const struct mqtt_message *message),
			    void *context);
void replays_free(struct replays *replays);

void replays_subscribed(struct replays *replays, const char *filter);
/* The broker has answered a request that followed every subscription so far. */
void replays_served(struct replays *replays);
/* Judges a message and delivers it. */
void replays_receive(struct replays *replays, const struct mosquitto_message *raw);
/* Keeps messages back, briefly, until one on `topic` has had its chance to expose the broker. */
void replays_hold(struct replays *replays, const char *topic);
