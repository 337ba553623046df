#include "daemon/state_dir.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/file.h"
#include "util/log.h"

#define DRAFT_SUFFIX ".new"
#define MAX_STATE_BYTES ((size_t)256 * 1024 * 1024)
#define MAX_SET_ASIDE 1000

typedef enum state_load load_fn(struct state *state, const char *text, size_t size,
				struct error *error);

static bool make_directories(const char *path)
{
	AUTO_FREE char *copy = xstrdup(path);

	for (char *slash = strchr(copy, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(copy, 0755);
		*slash = '/';
	}
	return mkdir(path, 0750) == 0 || errno == EEXIST;
}

static bool lock(struct folder *folder)
{
	folder->fd = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	/* A file system without locks is no reason to give up. */
	return folder->fd >= 0 &&
	       (flock(folder->fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
}

/* If every name is taken, the last is used again. */
static bool set_aside(const struct folder *folder, const char *name)
{
	for (int number = 1;; number++) {
		AUTO_FREE char *aside = xasprintf("%s.damaged-%d", name, number);

		if (number < MAX_SET_ASIDE && faccessat(folder->fd, aside, F_OK, 0) == 0)
			continue;
		if (renameat(folder->fd, name, folder->fd, aside) < 0)
			return errno == ENOENT;
		log_error("%s/%s was set aside as %s", folder->path, name, aside);
		return true;
	}
}

bool folder_is_ready(struct folder *folder)
{
	/* One that someone else has made since holds a state that was never loaded. */
	if (folder->fd < 0 && access(folder->path, F_OK) == 0) {
		errno = EEXIST;
		return false;
	}
	if (folder->fd < 0 && !(make_directories(folder->path) && lock(folder)))
		return false;
	for (; folder->damaged_count > 0; folder->damaged_count--) {
		if (!set_aside(folder, folder->damaged[folder->damaged_count - 1]))
			return false;
	}
	return true;
}

void folder_forget_if_deleted(struct folder *folder)
{
	if (!file_is_deleted(folder->fd))
		return;
	close(folder->fd);
	folder->fd = -1;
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

static bool load_file(const struct folder *folder, struct stored_file *file, struct state *state,
		      struct error *error)
{
	AUTO_FREE char *path = xasprintf("%s/%s", folder->path, file->name);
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

static bool load(struct folder *folder, struct state *state, struct error *error)
{
	struct stored_file files[] = {
		{ .name = SNAPSHOT_FILE, .load = state_load_snapshot },
		{ SNAPSHOT_FILE DRAFT_SUFFIX, state_load_snapshot, .may_be_torn = true },
		{ .name = JOURNAL_FILE, .load = state_load_journal },
	};

	/* Nothing is moved until it is clear that no file is from a newer release. */
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		if (!load_file(folder, &files[i], state, error))
			return false;
	}
	for (size_t i = 0; i < ARRAY_SIZE(files); i++) {
		if (!files[i].damaged)
			continue;
		log_error("%s/%s is damaged (%s)", folder->path, files[i].name,
			  files[i].damage.text);
		folder->damaged[folder->damaged_count++] = files[i].name;
	}
	return true;
}

bool folder_open(struct folder *folder, const char *path, struct state *state, struct error *error)
{
	*folder = (struct folder){ .path = xstrdup(path), .fd = -1 };
	if (!make_directories(path))
		return true;
	if (lock(folder))
		return load(folder, state, error);
	if (folder->fd >= 0)
		return error_set(error, ERROR_BUSY,
				 "another smartdisplayd is using the state directory %s", path);
	return error_set(error, ERROR_STORAGE, "cannot open the state directory %s: %s", path,
			 strerror(errno));
}

void folder_close(struct folder *folder)
{
	if (folder->path && folder->fd >= 0)
		close(folder->fd);
	free(folder->path);
}

int folder_replace(const struct folder *folder, const char *name, const struct buffer *content,
		   enum durability durability)
{
	AUTO_FREE char *draft = xasprintf("%s" DRAFT_SUFFIX, name);
	int fd = openat(folder->fd, draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0640);

	if (fd < 0)
		return -1;
	if (file_write_all(fd, content->data, content->length) &&
	    (durability == SURVIVES_KILL || fsync(fd) == 0) &&
	    renameat(folder->fd, draft, folder->fd, name) == 0 &&
	    (durability != SURVIVES_BY_NAME || fsync(folder->fd) == 0))
		return fd;

	int cause = errno;

	close(fd);
	unlinkat(folder->fd, draft, 0);
	errno = cause;
	return -1;
}
