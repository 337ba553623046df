/* What every libFuzzer target needs. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "util/error.h"
#include "util/log.h"
#include "util/utf8.h"

/* Unlike assert(), no build flag turns it off. */
#define REQUIRE(condition) fuzz_require(condition, __FILE__, __LINE__, #condition)

/* What is left of the fuzzer's bytes. Past the end, it reads as zeros. */
struct input {
	const uint8_t *data;
	size_t size;
};

/* Each target defines this. */
void fuzz_one(struct input input);

static inline void fuzz_require(bool holds, const char *file, int line, const char *condition)
{
	if (holds)
		return;
	fprintf(stderr, "%s:%d: does not hold: %s\n", file, line, condition);
	abort();
}

struct input take_bytes(struct input *input, size_t count);
uint8_t take_byte(struct input *input);
/* Takes the separator too, and returns what came before it. */
struct input take_until(struct input *input, char separator);
/* The same as a string, which the caller frees. */
char *take_text(struct input *input, char separator);

/* Text that is safe in a log, on MQTT and on D-Bus. */
void require_printable(const char *text);
void require_explained(const struct error *error);
