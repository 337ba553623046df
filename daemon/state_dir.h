/* The state directory and its files. */
#pragma once

#include "state/state.h"

#define SNAPSHOT_FILE "state.json"
#define JOURNAL_FILE "state.journal"

struct state_dir {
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
bool state_dir_open(struct state_dir *dir, const char *path, struct state *state,
		    struct error *error);
void state_dir_close(struct state_dir *dir);
/* Call before a write. Makes the directory and sets damaged files aside, or sets errno. */
bool state_dir_is_ready(struct state_dir *dir);
/* So that it is made again. No worker may be writing. */
void state_dir_forget_if_deleted(struct state_dir *dir);

/*
 * Replaces a file in one step. Returns its descriptor, for appending or closing, or -1 and errno.
 * Safe on a worker.
 */
int state_dir_replace(const struct state_dir *dir, const char *name, const struct buffer *content,
		      enum durability durability);
