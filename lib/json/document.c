/* Rewrites the text as strict JSON, line for line, and leaves the parsing to jansson. */
#include "json/document.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "json/encoding.h"
#include "util/limits.h"
#include "util/utf8.h"

struct rewriter {
	const char *in;
	struct buffer *out;
	struct error *error;
	size_t line;
	size_t depth;
	size_t values;
	size_t objects;
	char last;	    /* of the last token */
	size_t spare_comma; /* its position in `out`, if that token was a comma after a value */
};

static bool fail(const struct rewriter *rewriter, const char *cause)
{
	return error_set(rewriter->error, ERROR_INVALID_VALUE, "line %zu: %s", rewriter->line,
			 cause);
}

static bool fail_limit(const struct rewriter *rewriter, int limit, const char *what)
{
	return error_set(rewriter->error, ERROR_INVALID_VALUE, "line %zu: over the limit of %d %s",
			 rewriter->line, limit, what);
}

static bool is_quote(uint32_t character)
{
	return character == '"' || (character >= 0x201C && character <= 0x201E);
}

static bool is_space(uint32_t character)
{
	return character == ' ' || character == '\t' || character == '\r' || character == '\n' ||
	       character == 0x1A || character == 0xA0 || character == 0x200B ||
	       character == 0x202F || character == 0x3000 || character == 0xFEFF;
}

static void skip_to(struct rewriter *rewriter, const char *end)
{
	buffer_add(rewriter->out, " ", 1);
	for (const char *in = rewriter->in; in < end; in++) {
		if (*in == '\n' || (*in == '\r' && in[1] != '\n')) {
			buffer_add(rewriter->out, "\n", 1);
			rewriter->line++;
		}
	}
	rewriter->in = end;
}

static bool skip_block_comment(struct rewriter *rewriter)
{
	/* Not strstr(): under a sanitizer, each call would measure the whole text. */
	for (const char *end = rewriter->in + 2; *end; end++) {
		if (end[0] == '*' && end[1] == '/') {
			skip_to(rewriter, end + 2);
			return true;
		}
	}
	return fail(rewriter, "a comment is never closed");
}

static void skip_line(struct rewriter *rewriter)
{
	while (*rewriter->in && *rewriter->in != '\r' && *rewriter->in != '\n')
		rewriter->in++;
}

/* Curly quotes are plain text inside a string that a straight one opened. */
static bool copy_string(struct rewriter *rewriter)
{
	bool curly = utf8_next(&rewriter->in) != '"';
	const char *start = rewriter->in;
	bool escaped = false;

	while (*rewriter->in && *rewriter->in != '\r' && *rewriter->in != '\n') {
		const char *end = rewriter->in;
		uint32_t character = utf8_next(&rewriter->in);

		if (!escaped && (curly ? is_quote(character) : character == '"')) {
			buffer_add(rewriter->out, "\"", 1);
			buffer_add(rewriter->out, start, (size_t)(end - start));
			buffer_add(rewriter->out, "\"", 1);
			return true;
		}
		escaped = !escaped && character == '\\';
	}
	return fail(rewriter, "a string has no closing quote");
}

static bool matches(const char *word, size_t length, const char *known)
{
	return length == strlen(known) && strncasecmp(word, known, length) == 0;
}

static bool copy_number(struct rewriter *rewriter, const char *word, size_t length)
{
	size_t hex_digits = 0;

	while (length > 2 && isxdigit((unsigned char)word[2 + hex_digits]))
		hex_digits++;
	if (length > 2 && matches(word, 2, "0x") && length == hex_digits + 2 && hex_digits <= 8) {
		char digits[9] = "";

		memcpy(digits, word + 2, hex_digits);
		buffer_printf(rewriter->out, "%lu", strtoul(digits, NULL, 16));
	} else {
		buffer_add(rewriter->out, word, length);
	}
	return true;
}

static bool copy_word(struct rewriter *rewriter)
{
	static const char *const words[][2] = {
		{ "true", "true" }, { "false", "false" }, { "null", "null" },
		{ "none", "null" }, { "nan", "null" },
	};
	const char *word = rewriter->in;

	while (isalnum((unsigned char)*rewriter->in) || *rewriter->in == '.' ||
	       *rewriter->in == '-' || *rewriter->in == '+')
		rewriter->in++;

	size_t length = (size_t)(rewriter->in - word);

	if (isdigit((unsigned char)word[0]) || word[0] == '-')
		return copy_number(rewriter, word, length);
	for (size_t i = 0; i < ARRAY_SIZE(words); i++) {
		if (matches(word, length, words[i][0])) {
			buffer_add_text(rewriter->out, words[i][1]);
			return true;
		}
	}
	return fail(rewriter, "expected JSON here; names and text go in double quotes");
}

static bool copy_punctuation(struct rewriter *rewriter)
{
	char mark = *rewriter->in++;

	if (mark == '{' || mark == '[') {
		if (++rewriter->depth > MAX_NESTING)
			return fail_limit(rewriter, MAX_NESTING, "levels of nesting");
	} else if (mark == '}' || mark == ']') {
		rewriter->depth -= rewriter->depth > 0;
		if (rewriter->last == ',' && rewriter->spare_comma)
			rewriter->out->data[rewriter->spare_comma] = ' ';
	} else if (mark == ',') {
		rewriter->spare_comma = strchr("{[,:", rewriter->last) ? 0 : rewriter->out->length;
	}
	if (strchr("{[,", mark) && ++rewriter->values > MAX_JSON_VALUES)
		return fail_limit(rewriter, MAX_JSON_VALUES, "values");
	if (mark == '{' && ++rewriter->objects > MAX_JSON_OBJECTS)
		return fail_limit(rewriter, MAX_JSON_OBJECTS, "objects");
	buffer_add(rewriter->out, &mark, 1);
	return true;
}

static bool copy_token(struct rewriter *rewriter, uint32_t character)
{
	char first = *rewriter->in;
	bool ok;

	if (is_quote(character))
		ok = copy_string(rewriter);
	else if (strchr("{}[],:", first))
		ok = copy_punctuation(rewriter);
	else
		ok = copy_word(rewriter);
	rewriter->last = first;
	return ok;
}

static bool rewrite(struct rewriter *rewriter)
{
	bool ok = true;

	while (ok && *rewriter->in) {
		const char *next = rewriter->in;
		uint32_t character = utf8_next(&next);

		if (is_space(character))
			skip_to(rewriter, next);
		else if (character == '#' || (character == '/' && *next == '/'))
			skip_line(rewriter);
		else if (character == '/' && *next == '*')
			ok = skip_block_comment(rewriter);
		else
			ok = copy_token(rewriter, character);
	}
	return ok && (rewriter->last || fail(rewriter, "it is empty"));
}

static void explain(json_error_t *failure, struct error *error)
{
	char *quotation = strstr(failure->text, " near ");
	enum json_error_code code = json_error_code(failure);
	const char *hint = "";

	if (code == json_error_null_character || code == json_error_null_byte_in_key) {
		error_set(error, ERROR_INVALID_VALUE, "line %d: a text holds \\u0000",
			  failure->line);
		return;
	}
	if (quotation && code != json_error_duplicate_key)
		*quotation = '\0';
	if (code == json_error_premature_end_of_input)
		hint = " before the end; is it cut short?";
	else if (strcmp(failure->text, "'}' expected") == 0 ||
		 strcmp(failure->text, "']' expected") == 0)
		hint = "; is a comma missing before this?";
	error_set(error, ERROR_INVALID_VALUE, "line %d: %s%s", failure->line, failure->text, hint);
}

static json_t *parse(const void *bytes, size_t size, size_t flags, struct error *error)
{
	AUTO_BUFFER text = { 0 };
	AUTO_BUFFER strict = { 0 };
	struct rewriter rewriter = { .out = &strict, .error = error, .line = 1 };
	json_error_t failure;

	if (size > MAX_FILE_BYTES) {
		error_set(error, ERROR_INVALID_VALUE, "over the limit of %zu bytes",
			  MAX_FILE_BYTES);
		return NULL;
	}
	if (!encoding_decode(bytes, size, &text, error))
		return NULL;
	rewriter.in = buffer_text(&text);
	if (!rewrite(&rewriter))
		return NULL;
	buffer_release(&text);

	json_t *json = json_loadb(strict.data, strict.length, flags | JSON_DECODE_ANY, &failure);

	if (!json)
		explain(&failure, error);
	return json;
}

json_t *document_parse(const void *bytes, size_t size, struct error *error)
{
	return parse(bytes, size, JSON_REJECT_DUPLICATES, error);
}

json_t *document_parse_foreign(const void *bytes, size_t size, struct error *error)
{
	return parse(bytes, size, JSON_DECODE_INT_AS_REAL, error);
}
