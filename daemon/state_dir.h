/* The state directory and its files. */
#pragma once

#include "state/state.h"

#define SNAPSHOT_FILE "state.json"
#define JOURNAL_FILE "state.journal"

struct folder {
	char *path;
	int fd;			/* locked; -1 while the directory cannot be made */
	const char *damaged[2]; /* files yet to be set aside */
	size_t damaged_count;
};

enum durability {
	SURVIVES_KILL,
	SURVIVES_POWER_CUT, /* as NAME, or else as NAME.new: one fsync */
	SURVIVES_BY_NAME,   /* the renaming too: two */
};

/* Loads what is there. Fails only where going on could destroy something. */
bool folder_open(struct folder *folder, const char *path, struct state *state, struct error *error);
void folder_close(struct folder *folder);
/* Call before a write. Makes the directory and sets damaged files aside, or sets errno. */
bool folder_is_ready(struct folder *folder);
/* So that it is made again. No worker may be writing. */
void folder_forget_if_deleted(struct folder *folder);

/*
 * Replaces a file in one step. Returns its descriptor, for appending or closing, or -1 and errno.
 * Safe on a worker.
 */
int folder_replace(const struct folder *folder, const char *name, const struct buffer *content,
		   enum durability durability);
