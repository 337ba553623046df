#include "daemon/config_file.h"

#include "drivers/registry.h"
#include "host/file.h"
#include "host/worker.h"
#include "util/log.h"

struct config_text {
	const char *path;
	struct buffer bytes;
	bool readable;
	struct error error; /* the first */
};

struct config_reloader {
	struct worker *worker;
	struct config_text text; /* the worker's while it is busy */
	bool outdated;
	const struct config_reloader_ops *ops;
	void *context;
};

static void read_text(struct config_text *text)
{
	buffer_clear(&text->bytes);
	text->readable = file_read(text->path, MAX_FILE_BYTES, &text->bytes, &text->error);
}

/* Logs every error. The first comes after `outcome`. */
static struct config *parse_text(struct config_text *text, const char *outcome)
{
	AUTO_BUFFER bytes = text->bytes;
	AUTO_ERROR_LIST errors = { 0 };

	text->bytes = (struct buffer){ 0 };
	if (!text->readable) {
		log_error("%s%s", outcome, text->error.text);
		return NULL;
	}

	struct config *config =
		config_parse_all(&builtin_registry, buffer_text(&bytes), bytes.length, &errors);

	for (size_t i = 0; i < errors.count; i++) {
		error_prefix(&errors.at[i], "%s", text->path);
		log_error("%s%s", i == 0 ? outcome : "", errors.at[i].text);
	}
	if (!config)
		text->error = errors.at[0];
	return config;
}

struct config *config_file_read(const char *path)
{
	struct config_text text = { .path = path };

	read_text(&text);
	return parse_text(&text, "");
}

static void read_on_worker(void *context)
{
	struct config_reloader *reloader = context;

	read_text(&reloader->text);
}

static void on_read(void *context)
{
	struct config_reloader *reloader = context;

	if (reloader->outdated) {
		config_reloader_start(reloader);
		return;
	}
	reloader->ops->parsing(reloader->context);

	struct config *config =
		parse_text(&reloader->text, "not reloaded, and running as before: ");

	reloader->ops->parsed(reloader->context, config, config ? NULL : &reloader->text.error);
}

void config_reloader_start(struct config_reloader *reloader)
{
	reloader->outdated = worker_is_busy(reloader->worker);
	if (!reloader->outdated)
		worker_run(reloader->worker, read_on_worker, on_read, reloader);
}

struct config_reloader *config_reloader_new(struct loop *loop, const char *path,
					    const struct config_reloader_ops *ops, void *context)
{
	struct config_reloader *reloader = xcalloc(1, sizeof(*reloader));

	*reloader = (struct config_reloader){
		.worker = worker_new(loop),
		.text.path = path,
		.ops = ops,
		.context = context,
	};
	return reloader;
}

static void destroy(void *context)
{
	struct config_reloader *reloader = context;

	buffer_release(&reloader->text.bytes);
	free(reloader);
}

void config_reloader_free(struct config_reloader *reloader)
{
	if (reloader)
		worker_free(reloader->worker, destroy, reloader);
}
