#include "daemon/journal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/file.h"
#include "util/log.h"

/* Unlike $XDG_RUNTIME_DIR, it is the same however the daemon is started. */
#define SHARED_MEMORY "/dev/shm"
#define JOURNAL_GROWTH ((size_t)1024 * 1024)

struct journal {
	struct state *state;
	char *directory;
	char *path;  /* NULL while there is no stamp to follow */
	int fd;	     /* -1 if it must be started anew */
	size_t room; /* until then */
	int failure;
	struct buffer line;
};

struct journal *journal_new(struct state *state, const char *runtime_directory,
			    const char *state_directory)
{
	struct journal *journal = xcalloc(1, sizeof(*journal));
	const char *directory = runtime_directory ? runtime_directory : SHARED_MEMORY;

	if (runtime_directory)
		file_make_directories(runtime_directory);
	if (access(directory, W_OK | X_OK) < 0) {
		log_warning("cannot keep the journal in %s: %s; it goes in the state directory, "
			    "where a slow disk delays touches",
			    directory, strerror(errno));
		directory = state_directory;
	}
	*journal = (struct journal){ .state = state, .directory = xstrdup(directory), .fd = -1 };
	return journal;
}

static void close_file(struct journal *journal)
{
	if (journal->fd >= 0)
		close(journal->fd);
	journal->fd = -1;
}

void journal_free(struct journal *journal)
{
	if (!journal)
		return;
	close_file(journal);
	buffer_release(&journal->line);
	free(journal->directory);
	free(journal->path);
	free(journal);
}

static char *name_prefix(const struct state_stamp *stamp)
{
	return xasprintf(PACKAGE_NAME "-%s.", stamp->directory);
}

static char *path_of(const struct journal *journal, const struct state_stamp *stamp)
{
	AUTO_FREE char *prefix = name_prefix(stamp);

	return xasprintf("%s/%s%s.journal", journal->directory, prefix, stamp->file);
}

/* Anyone can put a file in /dev/shm. */
static bool is_ours(const char *path)
{
	struct stat status;

	return lstat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == geteuid();
}

bool journal_load(struct journal *journal, const struct state_stamp *stamp, struct error *error)
{
	AUTO_FREE char *path = path_of(journal, stamp);
	AUTO_BUFFER text = { 0 };
	enum state_load result = STATE_DAMAGED;

	if (!state_stamp_is_set(stamp) || !is_ours(path))
		return true;
	if (file_read(path, MAX_STATE_BYTES, &text, error))
		result = state_load_journal(journal->state, buffer_text(&text), text.length, error);
	if (result == STATE_TOO_NEW)
		return error_prefix(error, "refusing %s", path);
	if (result == STATE_DAMAGED)
		log_error("%s is damaged (%s)", path, error->text);
	return true;
}

static void remove_earlier(const struct journal *journal, const struct state_stamp *stamp)
{
	AUTO_FREE char *prefix = name_prefix(stamp);
	DIR *directory = opendir(journal->directory);

	if (!directory)
		return;
	for (const struct dirent *entry; (entry = readdir(directory));) {
		if (strncmp(entry->d_name, prefix, strlen(prefix)) != 0)
			continue;

		AUTO_FREE char *path = xasprintf("%s/%s", journal->directory, entry->d_name);

		if (strcmp(path, journal->path) != 0)
			unlink(path);
	}
	closedir(directory);
}

void journal_follow(struct journal *journal, const struct state_stamp *stamp)
{
	if (!state_stamp_is_set(stamp))
		return;

	AUTO_FREE char *previous = journal->path;

	journal->path = path_of(journal, stamp);

	bool moved = !previous || strcmp(previous, journal->path) != 0;

	if (moved || file_is_deleted(journal->fd))
		journal_restart(journal);
	if (moved && previous)
		unlink(previous);
	if (moved)
		remove_earlier(journal, stamp);
}

void journal_remove(struct journal *journal)
{
	if (journal->path)
		unlink(journal->path);
}

static void fail(struct journal *journal)
{
	journal->failure = errno;
	close_file(journal);
}

/* The first line holds everything, so the journal does not depend on the snapshot. */
void journal_restart(struct journal *journal)
{
	if (!journal->path)
		return;

	AUTO_FREE char *draft = xasprintf("%s" DRAFT_SUFFIX, journal->path);
	AUTO_BUFFER all = { 0 };

	close_file(journal);
	state_write_all(journal->state, &all);
	unlink(draft);
	journal->fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	if (journal->fd < 0 || !file_write_all(journal->fd, all.data, all.length) ||
	    rename(draft, journal->path) < 0) {
		fail(journal);
		unlink(draft);
		return;
	}
	journal->room = all.length + JOURNAL_GROWTH;
	journal->failure = 0;
}

void journal_append(struct journal *journal)
{
	buffer_clear(&journal->line);
	if (!state_write_changes(journal->state, &journal->line) || journal->fd < 0)
		return;
	if (journal->line.length > journal->room)
		journal_restart(journal);
	else if (file_write_all(journal->fd, journal->line.data, journal->line.length))
		journal->room -= journal->line.length;
	else
		fail(journal);
}

int journal_failure(const struct journal *journal)
{
	return journal->failure;
}

const char *journal_directory(const struct journal *journal)
{
	return journal->directory;
}
