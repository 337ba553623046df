/* Rewrites the text as strict JSON, line for line, and leaves the parsing to jansson. */
#include "json/document.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "json/brackets.h"
#include "json/encoding.h"
#include "json/foreign.h"
#include "util/limits.h"
#include "util/log.h"
#include "util/utf8.h"

#define MAX_NULL_WARNINGS 20

/* Python's NaN or None, which is read as null. */
struct odd_null {
	const char *word;
	size_t line;
};

struct rewriter {
	const char *in;
	struct buffer *out;
	struct error *error;
	struct lines *lines; /* or NULL */
	bool foreign;
	size_t line;
	const char *line_start;
	struct brackets brackets;
	struct odd_null odd_nulls[MAX_NULL_WARNINGS];
	size_t odd_null_count;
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
			rewriter->line_start = in + 1;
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

static bool copy_odd_null(struct rewriter *rewriter, const char *word)
{
	if (rewriter->odd_null_count < MAX_NULL_WARNINGS)
		rewriter->odd_nulls[rewriter->odd_null_count] =
			(struct odd_null){ word, rewriter->line };
	rewriter->odd_null_count++;
	buffer_add_text(rewriter->out, "null");
	return true;
}

static bool copy_word(struct rewriter *rewriter)
{
	static const char *const literals[] = { "true", "false", "null" };
	static const char *const odd_nulls[] = { "NaN", "None" };
	static const char *const infinities[] = { "inf", "-inf", "infinity", "-infinity" };
	const char *word = rewriter->in;

	while (isalnum((unsigned char)*rewriter->in) || *rewriter->in == '.' ||
	       *rewriter->in == '-' || *rewriter->in == '+')
		rewriter->in++;

	size_t length = (size_t)(rewriter->in - word);

	for (size_t i = 0; i < ARRAY_SIZE(infinities); i++) {
		if (matches(word, length, infinities[i]))
			return fail(rewriter, "JSON has no infinity; give a number");
	}
	if (isdigit((unsigned char)word[0]) || word[0] == '-')
		return copy_number(rewriter, word, length);
	for (size_t i = 0; i < ARRAY_SIZE(literals); i++) {
		if (matches(word, length, literals[i])) {
			buffer_add_text(rewriter->out, literals[i]);
			return true;
		}
	}
	for (size_t i = 0; i < ARRAY_SIZE(odd_nulls); i++) {
		if (matches(word, length, odd_nulls[i]))
			return copy_odd_null(rewriter, odd_nulls[i]);
	}
	return fail(rewriter, "expected JSON here; names and text go in double quotes");
}

static bool copy_punctuation(struct rewriter *rewriter)
{
	char mark = *rewriter->in++;

	if (rewriter->foreign && rewriter->last == ':' && (mark == ',' || mark == '}')) {
		buffer_add_text(rewriter->out, "null");
		rewriter->last = 'n';
	}
	if (mark == '}' || mark == ']') {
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

static bool copy_foreign(struct rewriter *rewriter, uint32_t character)
{
	if (is_quote(character) || character == '\'')
		return foreign_copy_string(&rewriter->in, rewriter->out) ||
		       fail(rewriter, "a string has no closing quote");
	foreign_copy_word(&rewriter->in, rewriter->last == ':', rewriter->out);
	return true;
}

static bool copy_token(struct rewriter *rewriter, uint32_t character)
{
	char first = *rewriter->in;
	bool starts_member =
		!rewriter->last || (strchr("{[,", rewriter->last) && !strchr("}]", first));
	bool ok;

	if (!brackets_follow(&rewriter->brackets, first, rewriter->line,
			     (size_t)(rewriter->in - rewriter->line_start)))
		return fail_limit(rewriter, MAX_NESTING, "levels of nesting");
	if (rewriter->lines && starts_member)
		lines_add(rewriter->lines, rewriter->line);
	if (strchr("{}[],:", first))
		ok = copy_punctuation(rewriter);
	else if (rewriter->foreign)
		ok = copy_foreign(rewriter, character);
	else if (is_quote(character))
		ok = copy_string(rewriter);
	else
		ok = copy_word(rewriter);
	rewriter->last = first;
	return ok;
}

/* Such as #fff, where a device has left out the quotes. */
static bool is_colour(const struct rewriter *rewriter)
{
	return rewriter->foreign && rewriter->last == ':' &&
	       isxdigit((unsigned char)rewriter->in[1]);
}

static bool rewrite(struct rewriter *rewriter)
{
	bool ok = true;

	while (ok && *rewriter->in) {
		const char *next = rewriter->in;
		uint32_t character = utf8_next(&next);

		if (is_space(character))
			skip_to(rewriter, next);
		else if ((character == '#' && !is_colour(rewriter)) ||
			 (character == '/' && *next == '/'))
			skip_line(rewriter);
		else if (character == '/' && *next == '*')
			ok = skip_block_comment(rewriter);
		else
			ok = copy_token(rewriter, character);
	}
	return ok && (rewriter->last || fail(rewriter, "it is empty"));
}

/* jansson says "'}' expected" for a missing comma too, so the brackets have to tell which it is. */
static void add_hint(const json_error_t *failure, const struct brackets *brackets,
		     struct buffer *out)
{
	enum json_error_code code = json_error_code(failure);
	AUTO_BUFFER question = { 0 };
	bool unbalanced = brackets_explain(brackets, &question);

	if (code == json_error_premature_end_of_input)
		buffer_printf(out, " before the end; is it cut short%s%s?",
			      unbalanced ? ", or " : "", buffer_text(&question));
	else if (unbalanced &&
		 (code == json_error_duplicate_key || strstr(failure->text, "expected")))
		buffer_printf(out, "; %s?", buffer_text(&question));
	else if (strcmp(failure->text, "'}' expected") == 0 ||
		 strcmp(failure->text, "']' expected") == 0)
		buffer_add_text(out, "; is a comma missing before this?");
}

static void explain(json_error_t *failure, const struct brackets *brackets, struct error *error)
{
	char *quotation = strstr(failure->text, " near ");
	enum json_error_code code = json_error_code(failure);
	AUTO_BUFFER hint = { 0 };

	if (code == json_error_null_character || code == json_error_null_byte_in_key) {
		error_set(error, ERROR_INVALID_VALUE, "line %d: a text holds \\u0000",
			  failure->line);
		return;
	}
	if (quotation && code != json_error_duplicate_key)
		*quotation = '\0';
	add_hint(failure, brackets, &hint);
	error_set(error, ERROR_INVALID_VALUE, "line %d: %s%s", failure->line, failure->text,
		  buffer_text(&hint));
}

static void warn_of_odd_nulls(const struct rewriter *rewriter)
{
	size_t count = rewriter->odd_null_count;

	for (size_t i = 0; i < MIN(count, MAX_NULL_WARNINGS); i++)
		log_warning("line %zu: %s is not JSON, and is read as null, which is no value",
			    rewriter->odd_nulls[i].line, rewriter->odd_nulls[i].word);
	if (count > MAX_NULL_WARNINGS)
		log_warning("left out %zu more warnings about NaN and None",
			    count - MAX_NULL_WARNINGS);
}

static json_t *parse(const void *bytes, size_t size, bool foreign, struct lines *lines,
		     struct error *error)
{
	size_t flags = foreign ? JSON_DECODE_INT_AS_REAL : JSON_REJECT_DUPLICATES;
	AUTO_BUFFER text = { 0 };
	AUTO_BUFFER strict = { 0 };
	struct rewriter rewriter = {
		.out = &strict, .error = error, .lines = lines, .foreign = foreign, .line = 1
	};
	json_error_t failure;

	if (size > MAX_FILE_BYTES) {
		error_set(error, ERROR_INVALID_VALUE, "over the limit of %zu bytes",
			  MAX_FILE_BYTES);
		return NULL;
	}
	if (foreign)
		foreign_copy_bytes(bytes, size, &text);
	else if (!encoding_decode(bytes, size, &text, error))
		return NULL;
	rewriter.in = rewriter.line_start = buffer_text(&text);
	if (!rewrite(&rewriter))
		return NULL;
	buffer_release(&text);

	json_t *json = json_loadb(strict.data, strict.length, flags | JSON_DECODE_ANY, &failure);

	if (!json)
		explain(&failure, &rewriter.brackets, error);
	else
		warn_of_odd_nulls(&rewriter);
	return json;
}

json_t *document_parse(const void *bytes, size_t size, struct error *error)
{
	return parse(bytes, size, false, NULL, error);
}

json_t *document_parse_with_lines(const void *bytes, size_t size, struct lines *lines,
				  struct error *error)
{
	lines->root = parse(bytes, size, false, lines, error);
	return lines->root;
}

json_t *document_parse_foreign(const void *bytes, size_t size, struct error *error)
{
	json_t *json = foreign_parse_if_plain(bytes, size);

	return json ? json : parse(bytes, size, true, NULL, error);
}
