/*
 * The state directory and its files. Any call here can stall on the disk, so while displays are
 * running only a worker may save, and the struct is that worker's meanwhile.
 */
#pragma once

#include "state/state.h"

#define DRAFT_SUFFIX ".new"
#define MAX_STATE_BYTES ((size_t)256 * 1024 * 1024)

/*
 * Tells a state directory from any other, and from itself once it has been emptied or restored.
 * It is made of the inode and change time of state.journal, which no copy can keep.
 */
struct state_stamp {
	char directory[40];
	char file[64]; /* empty if there is no such file */
};

static inline bool state_stamp_is_set(const struct state_stamp *stamp)
{
	return stamp->file[0] != '\0';
}

struct damaged_file {
	const char *name; /* NULL for none */
	int aside;	  /* the number in its new name, or 0 while it has yet to be moved */
};

struct state_dir {
	char *path;
	int fd; /* locked; -1 while the directory cannot be made */
	struct state_stamp stamp;
	struct damaged_file damaged[2];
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

/*
 * Each takes what state_write_all() gives, and returns 0 or an errno. They make the directory if
 * it is gone, set damaged files aside, and bring the stamp up to date.
 */
int state_dir_save_snapshot(struct state_dir *dir, const struct buffer *all,
			    enum durability durability);
/* This one changes the stamp. */
int state_dir_save_journal(struct state_dir *dir, const struct buffer *all);
/* Logs the files that have been set aside, which a worker cannot. */
void state_dir_report(struct state_dir *dir);
