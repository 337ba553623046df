/* A .wgb file is LZMA-alone streams end to end, which together hold one JSON document. */
#include <lzma.h>
#include <string.h>

#include "util/utf8.h"
#include "wgb/internal.h"

#define MAGIC_CODE 336003356
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
/* The first byte of a stream that is packed with the usual settings, as GUI Builder's are. */
#define USUAL_PROPERTIES 0x5D
/* Room for the largest dictionary that could be of use. */
#define DECODER_MEMORY (WGB_MAX_BYTES + 1024 * 1024)

bool wgb_refuse_size(struct error *error)
{
	return error_set(error, ERROR_FAILED, "it unpacks to more than the limit of %zu MiB",
			 WGB_MAX_BYTES >> 20);
}

static lzma_ret unpack_stream(lzma_stream *stream, struct buffer *out)
{
	uint8_t chunk[16384];
	lzma_ret result = lzma_alone_decoder(stream, DECODER_MEMORY);

	while (result == LZMA_OK && out->length <= WGB_MAX_BYTES) {
		stream->next_out = chunk;
		stream->avail_out = sizeof(chunk);
		result = lzma_code(stream, LZMA_FINISH);
		buffer_add(out, chunk, sizeof(chunk) - stream->avail_out);
	}
	return result;
}

bool wgb_unpack(const void *bytes, size_t size, struct buffer *out, struct error *error)
{
	CLEANUP(lzma_end) lzma_stream stream = LZMA_STREAM_INIT;
	lzma_ret result;

	if (size == 0)
		return error_set(error, ERROR_FAILED, "the file is empty");
	stream.next_in = bytes;
	stream.avail_in = size;
	do
		result = unpack_stream(&stream, out);
	while (result == LZMA_STREAM_END && stream.avail_in > 0);

	if (out->length > WGB_MAX_BYTES)
		return wgb_refuse_size(error);
	if (result == LZMA_STREAM_END)
		return true;
	/* The format has no signature, so any file can pass for the start of a stream. */
	if (*(const uint8_t *)bytes != USUAL_PROPERTIES)
		return error_set(
			error, ERROR_FAILED,
			NOT_A_PROJECT
			": it is not LZMA data (.wgb), or that in a 7-Zip archive (.wgbp)");
	if (result == LZMA_BUF_ERROR)
		return error_set(error, ERROR_FAILED, CUT_SHORT);
	return error_set(error, ERROR_FAILED, "the file is damaged near byte %zu",
			 size - stream.avail_in);
}

/* Counts values before they are parsed, because a tree takes many times the memory of its text. */
static size_t count_values(const char *text, size_t size)
{
	size_t count = 0;
	bool quoted = false;

	for (size_t i = 0; i < size; i++) {
		if (quoted && text[i] == '\\')
			i++;
		else if (text[i] == '"')
			quoted = !quoted;
		else if (!quoted && (text[i] == ',' || text[i] == '[' || text[i] == '{'))
			count++;
	}
	return count;
}

static bool starts_with(const char *text, size_t size, const char *start)
{
	return size >= strlen(start) && memcmp(text, start, strlen(start)) == 0;
}

json_t *wgb_parse(const char *text, size_t size, struct error *error)
{
	size_t skip = starts_with(text, size, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
	json_error_t why;
	int magic;

	if (count_values(text, size) > MAX_JSON_VALUES) {
		error_set(error, ERROR_FAILED, "it holds more than the limit of %d values",
			  MAX_JSON_VALUES);
		return NULL;
	}

	json_auto_t *project = json_loadb(text + skip, size - skip,
					  JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &why);

	if (field_int(project, "MagicCode", MAGIC_CODE, MAGIC_CODE, &magic))
		return json_incref(project);
	if (project)
		error_set(error, ERROR_FAILED, NOT_A_PROJECT ": its MagicCode is not %d",
			  MAGIC_CODE);
	else if (!starts_with(text + skip, size - skip, "{"))
		error_set(error, ERROR_FAILED, NOT_A_PROJECT ": it does not hold JSON");
	else if ((size_t)why.position + UTF8_MAX_BYTES > size - skip)
		error_set(error, ERROR_FAILED, CUT_SHORT);
	else
		error_set(error, ERROR_FAILED, "the project is damaged: %s", why.text);
	return NULL;
}
