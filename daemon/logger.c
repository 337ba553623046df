#include "daemon/logger.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/spool.h"
#include "host/file.h"
#include "util/log.h"
#include "util/ratelimit.h"
#include "util/utf8.h"

#define MAX_KINDS 64
#define BURST 50
#define INTERVAL SECONDS(60)

/* The messages that share a format string. A flood of one kind hides no other. */
struct kind {
	const char *origin;
	enum log_level level;
	struct ratelimit limit;
	char last[160]; /* the start of the last one left out */
};

static struct {
	bool journal;
	bool limited;
	struct spool *spool; /* NULL while there is no loop to hold up */
	unsigned int lost;   /* to a log that was not taking any */
	struct kind kinds[MAX_KINDS];
} logger;

static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status;

	if (!stream || fstat(STDERR_FILENO, &status) < 0)
		return false;

	AUTO_FREE char *ours = xasprintf("%llu:%llu", (unsigned long long)status.st_dev,
					 (unsigned long long)status.st_ino);

	return strcmp(stream, ours) == 0;
}

/* Not with stdio, whose lock a stalled worker would still hold at exit. */
static void write_text(const char *text)
{
	file_write_all(STDERR_FILENO, text, strlen(text));
}

static const char *level_prefix(enum log_level level)
{
	if (level == LOG_LEVEL_ERROR)
		return "error: ";
	return level == LOG_LEVEL_WARNING ? "warning: " : "";
}

static void write_line(enum log_level level, const char *line)
{
	AUTO_FREE char *text = logger.journal ? xasprintf("<%d>%s\n", level, line)
					      : xasprintf("%s%s\n", level_prefix(level), line);

	if (!logger.spool)
		write_text(text);
	else if (!spool_add(logger.spool, text))
		logger.lost++;
}

static void report_kind(struct kind *kind)
{
	if (kind->limit.suppressed == 0)
		return;

	AUTO_FREE char *line = xasprintf("left out %u more messages like this: %s",
					 kind->limit.suppressed, kind->last);

	write_line(kind->level, line);
	kind->limit.suppressed = 0;
}

/* A new kind takes the place of the one whose interval ends first. */
static struct kind *find_kind(enum log_level level, const char *origin)
{
	struct kind *oldest = logger.kinds;

	for (struct kind *kind = logger.kinds; kind < logger.kinds + MAX_KINDS; kind++) {
		if (kind->origin == origin && kind->level == level)
			return kind;
		if (kind->limit.window_end < oldest->limit.window_end)
			oldest = kind;
	}
	report_kind(oldest);
	*oldest = (struct kind){
		.origin = origin,
		.level = level,
		.limit = { .interval = INTERVAL, .burst = BURST },
	};
	return oldest;
}

static bool allow(enum log_level level, const char *origin, const char *line)
{
	struct kind *kind = find_kind(level, origin);
	usec_t now = monotonic_now();

	if (now >= kind->limit.window_end)
		report_kind(kind);
	if (ratelimit_allow(&kind->limit, now))
		return true;
	utf8_copy_printable(kind->last, sizeof(kind->last), line);
	return false;
}

static void sink(enum log_level level, const char *origin, const char *line)
{
	if (!logger.limited || level == LOG_LEVEL_DEBUG || allow(level, origin, line))
		write_line(level, line);
}

void logger_start(bool verbose)
{
	logger.journal = stderr_is_journal();
	log_set_sink(sink, verbose ? LOG_LEVEL_DEBUG : LOG_LEVEL_INFO);
}

void logger_attach(struct loop *loop)
{
	logger.spool = spool_new(loop, write_text);
}

void logger_detach(void)
{
	spool_free(logger.spool);
	logger.spool = NULL;
}

void logger_limit(bool limited)
{
	logger.limited = limited;
}

void logger_report_suppressed(void)
{
	usec_t now = monotonic_now();

	for (struct kind *kind = logger.kinds; kind < logger.kinds + MAX_KINDS; kind++) {
		if (!logger.limited || now >= kind->limit.window_end)
			report_kind(kind);
	}
	if (logger.lost > 0 && spool_is_empty(logger.spool)) {
		log_warning("lost %u messages while the log was blocked", logger.lost);
		logger.lost = 0;
	}
}
