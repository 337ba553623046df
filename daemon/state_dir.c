#include "daemon/state_dir.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/file.h"
#include "util/log.h"

#define SNAPSHOT_FILE "state.json"
#define JOURNAL_FILE "state.journal"
#define ASIDE_NAME "%s.damaged-%d"
#define MAX_SET_ASIDE 1000

typedef enum state_load load_fn(struct state *state, const char *text, size_t size,
				struct error *error);

static bool lock(struct state_dir *dir)
{
	dir->fd = open(dir->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	/* A file system without locks is no reason to give up. */
	return dir->fd >= 0 && (flock(dir->fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
}

static void take_stamp(struct state_dir *dir)
{
	struct state_stamp *stamp = &dir->stamp;
	struct stat directory;
	struct stat file;

	*stamp = (struct state_stamp){ 0 };
	if (dir->fd < 0 || fstat(dir->fd, &directory) < 0 ||
	    fstatat(dir->fd, JOURNAL_FILE, &file, 0) < 0)
		return;
	snprintf(stamp->directory, sizeof(stamp->directory), "%jx-%jx", (uintmax_t)directory.st_dev,
		 (uintmax_t)directory.st_ino);
	snprintf(stamp->file, sizeof(stamp->file), "%jx-%jx-%jx", (uintmax_t)file.st_ino,
		 (uintmax_t)file.st_ctim.tv_sec, (uintmax_t)file.st_ctim.tv_nsec);
}

/* If every name is taken, the last is used again. */
static bool set_aside(const struct state_dir *dir, struct damaged_file *file)
{
	for (int number = 1;; number++) {
		AUTO_FREE char *aside = xasprintf(ASIDE_NAME, file->name, number);

		if (number < MAX_SET_ASIDE && faccessat(dir->fd, aside, F_OK, 0) == 0)
			continue;
		if (renameat(dir->fd, file->name, dir->fd, aside) == 0)
			file->aside = number;
		else if (errno == ENOENT)
			file->name = NULL;
		return file->aside || !file->name;
	}
}

void state_dir_report(struct state_dir *dir)
{
	for (size_t i = 0; i < ARRAY_SIZE(dir->damaged); i++) {
		struct damaged_file *file = &dir->damaged[i];

		if (!file->aside)
			continue;
		log_error("%s/%s was set aside as " ASIDE_NAME, dir->path, file->name, file->name,
			  file->aside);
		*file = (struct damaged_file){ 0 };
	}
}

/* Sets errno if it is not. */
static bool is_ready(struct state_dir *dir)
{
	if (file_is_deleted(dir->fd)) {
		close(dir->fd);
		dir->fd = -1;
	}
	/* One that someone else has made since holds a state that was never loaded. */
	if (dir->fd < 0 && access(dir->path, F_OK) == 0) {
		errno = EEXIST;
		return false;
	}
	if (dir->fd < 0 && !(file_make_directories(dir->path) && lock(dir)))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(dir->damaged); i++) {
		struct damaged_file *file = &dir->damaged[i];

		if (file->name && !file->aside && !set_aside(dir, file))
			return false;
	}
	return true;
}

/* Unlike a missing right, these are faults of the file, which no restart would cure. */
static bool means_damage(int cause)
{
	return cause == EIO || cause == EBADMSG || cause == EUCLEAN || cause == EISDIR ||
	       cause == EFBIG;
}

struct stored_file {
	const char *name;
	load_fn *load;
	bool may_be_torn;
	bool damaged;
	struct error damage;
};

static bool load_file(const struct state_dir *dir, struct stored_file *file, struct state *state,
		      struct error *error)
{
	AUTO_FREE char *path = xasprintf("%s/%s", dir->path, file->name);
	AUTO_BUFFER text = { 0 };
	enum state_load result = STATE_DAMAGED;

	if (file_read(path, MAX_STATE_BYTES, &text, error))
		result = file->load(state, buffer_text(&text), text.length, &file->damage);
	else if (means_damage(errno))
		error_set(&file->damage, ERROR_STORAGE, "%s", strerror(errno));
	else
		return errno == ENOENT;
	file->damaged = result == STATE_DAMAGED && !file->may_be_torn;
	if (result != STATE_TOO_NEW)
		return true;
	*error = file->damage;
	return error_prefix(error, "refusing %s", path);
}

static bool load(struct state_dir *dir, struct state *state, struct error *error)
{
	struct stored_file files[] = {
		{ .name = SNAPSHOT_FILE, .load = state_load_snapshot },
		{ SNAPSHOT_FILE DRAFT_SUFFIX, state_load_snapshot, .may_be_torn = true },
		{ .name = JOURNAL_FILE, .load = state_load_journal },
	};

	/* Nothing is moved until it is clear that no file is from a newer release. */
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		if (!load_file(dir, &files[i], state, error))
			return false;
	}
	for (size_t i = 0, count = 0; i < ARRAY_SIZE(files); i++) {
		if (!files[i].damaged)
			continue;
		log_error("%s/%s is damaged (%s)", dir->path, files[i].name, files[i].damage.text);
		dir->damaged[count++].name = files[i].name;
	}
	take_stamp(dir);
	return true;
}

bool state_dir_open(struct state_dir *dir, const char *path, struct state *state,
		    struct error *error)
{
	*dir = (struct state_dir){ .path = xstrdup(path), .fd = -1 };
	if (!file_make_directories(path))
		return true;
	if (lock(dir))
		return load(dir, state, error);
	if (dir->fd >= 0)
		return error_set(error, ERROR_BUSY,
				 "another smartdisplayd is using the state directory %s", path);
	return error_set(error, ERROR_STORAGE, "cannot open the state directory %s: %s", path,
			 strerror(errno));
}

void state_dir_close(struct state_dir *dir)
{
	if (dir->path && dir->fd >= 0)
		close(dir->fd);
	free(dir->path);
}

/* Replaces a file in one step. Returns 0 or an errno. */
static int replace(const struct state_dir *dir, const char *name, const struct buffer *content,
		   enum durability durability)
{
	AUTO_FREE char *draft = xasprintf("%s" DRAFT_SUFFIX, name);
	int fd = openat(dir->fd, draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0640);

	if (fd < 0)
		return errno;

	bool replaced = file_write_all(fd, content->data, content->length) &&
			(durability == SURVIVES_KILL || fsync(fd) == 0) &&
			renameat(dir->fd, draft, dir->fd, name) == 0 &&
			(durability != SURVIVES_BY_NAME || fsync(dir->fd) == 0);
	int failure = replaced ? 0 : errno;

	close(fd);
	if (!replaced)
		unlinkat(dir->fd, draft, 0);
	return failure;
}

int state_dir_save_journal(struct state_dir *dir, const struct buffer *all)
{
	int failure = is_ready(dir) ? replace(dir, JOURNAL_FILE, all, SURVIVES_KILL) : errno;

	take_stamp(dir);
	return failure;
}

int state_dir_save_snapshot(struct state_dir *dir, const struct buffer *all,
			    enum durability durability)
{
	int failure = is_ready(dir) ? replace(dir, SNAPSHOT_FILE, all, durability) : errno;

	take_stamp(dir);
	if (failure || state_stamp_is_set(&dir->stamp))
		return failure;
	return state_dir_save_journal(dir, all);
}
