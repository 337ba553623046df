/* The configuration file: read at the start, and again on a worker, since its disk may stall. */
#pragma once

#include "config/config.h"
#include "host/loop.h"

struct config_reloader;

struct config_reloader_ops {
	/* The file has been read, and its warnings and errors are about to be logged. */
	void (*parsing)(void *context);
	/* Takes `config` over. If that is NULL, `error` is the first of those that were logged. */
	void (*parsed)(void *context, struct config *config, const struct error *error);
};

/* Blocks. Logs every error, and returns NULL if there is any. */
struct config *config_file_read(const char *path);

struct config_reloader *config_reloader_new(struct loop *loop, const char *path,
					    const struct config_reloader_ops *ops, void *context);
void config_reloader_free(struct config_reloader *reloader);
/* If a reading is under way, its result is dropped: the file may have changed since it began. */
void config_reloader_start(struct config_reloader *reloader);
