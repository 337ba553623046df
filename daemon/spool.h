/*
 * Texts for a reader that can stop reading, such as the log. A worker delivers them in order.
 *
 * While the reader keeps up, a text has been delivered when spool_add() returns, so it is not lost
 * in a crash or overtaken by what the daemon does next. The loop spares only moments for that.
 */
#pragma once

#include "host/loop.h"

struct spool;

/* `deliver` runs on the worker, and may block. */
struct spool *spool_new(struct loop *loop, void (*deliver)(const char *text));
/* Gives the reader a second to take the rest. */
void spool_free(struct spool *spool);

/* False, with the text dropped, if too much is waiting. */
bool spool_add(struct spool *spool, const char *text);
bool spool_is_empty(const struct spool *spool);
