#include "tests/fuzz/fuzz.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct input take_bytes(struct input *input, size_t count)
{
	struct input taken = { input->data, MIN(count, input->size) };

	input->data += taken.size;
	input->size -= taken.size;
	return taken;
}

uint8_t take_byte(struct input *input)
{
	return input->size > 0 ? *take_bytes(input, 1).data : 0;
}

struct input take_until(struct input *input, char separator)
{
	const uint8_t *end = memchr(input->data, separator, input->size);
	struct input taken = take_bytes(input, end ? (size_t)(end - input->data) : input->size);

	take_byte(input);
	return taken;
}

char *take_text(struct input *input, char separator)
{
	struct input taken = take_until(input, separator);

	return memcpy(xcalloc(taken.size + 1, 1), taken.data, taken.size);
}

void require_printable(const char *text)
{
	for (const char *next = text; *next;) {
		if (*next >= ' ' && *next <= '~')
			next++;
		else
			REQUIRE(utf8_is_printable(utf8_next(&next)));
	}
}

void require_explained(const struct error *error)
{
	REQUIRE(error->text[0] != '\0');
	require_printable(error->text);
}

static void check_log(enum log_level level UNUSED, const char *origin UNUSED, const char *line)
{
	require_printable(line);
}

int LLVMFuzzerInitialize(const int *argc UNUSED, char ***argv UNUSED)
{
	mem_init();
	log_set_sink(check_log, LOG_LEVEL_DEBUG);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	fuzz_one((struct input){ data, size });
	return 0;
}
