#include "json/brackets.h"

static struct bracket_tally *tally_of(struct brackets *brackets, char mark)
{
	return mark == '{' || mark == '}' ? &brackets->curly : &brackets->square;
}

static void suspect(struct brackets *brackets, const struct bracket *bracket)
{
	struct bracket_tally *tally = tally_of(brackets, bracket->mark);

	if (!tally->suspect_line)
		tally->suspect_line = bracket->line;
}

/* What is inside a bracket is indented further than its line, and its end just as far. */
static void start_line(struct brackets *brackets, size_t indent, bool closes)
{
	const struct bracket *inner = brackets->depth ? &brackets->open[brackets->depth - 1] : NULL;

	brackets->indent = indent;
	if (inner && inner->indent > 0 && indent + closes <= inner->indent)
		suspect(brackets, inner);
}

static void close_bracket(struct brackets *brackets, char mark)
{
	tally_of(brackets, mark)->unclosed--;
	if (brackets->depth == 0)
		return;

	const struct bracket *inner = &brackets->open[--brackets->depth];
	char expected = inner->mark == '{' ? '}' : ']';

	if (mark != expected && !brackets->expected) {
		brackets->expected = expected;
		suspect(brackets, inner);
	}
}

bool brackets_follow(struct brackets *brackets, char first, size_t line, size_t column)
{
	bool closes = first == '}' || first == ']';

	if (line != brackets->line)
		start_line(brackets, column, closes);
	brackets->line = line;
	if (closes)
		close_bracket(brackets, first);
	if (first != '{' && first != '[')
		return true;
	if (brackets->depth == MAX_NESTING)
		return false;
	tally_of(brackets, first)->unclosed++;
	brackets->open[brackets->depth++] = (struct bracket){ first, line, brackets->indent };
	return true;
}

static bool explain_missing(const struct bracket_tally *tally, const char *pair, struct buffer *out)
{
	buffer_printf(out, "is a %c missing", pair[1]);
	if (tally->suspect_line)
		buffer_printf(out, " for the %c of line %zu", pair[0], tally->suspect_line);
	return true;
}

static bool explain_spare(const char *pair, struct buffer *out)
{
	buffer_printf(out, "is there a %c too many, or is a %c missing", pair[1], pair[0]);
	return true;
}

bool brackets_explain(const struct brackets *brackets, struct buffer *out)
{
	long curly = brackets->curly.unclosed;
	long square = brackets->square.unclosed;

	if (square > 0 && (curly <= 0 || brackets->expected == ']'))
		return explain_missing(&brackets->square, "[]", out);
	if (curly > 0)
		return explain_missing(&brackets->curly, "{}", out);
	if (curly < 0 || square < 0)
		return explain_spare(curly < 0 ? "{}" : "[]", out);
	if (brackets->expected)
		buffer_add_text(out, "are a } and a ] in the wrong order");
	return brackets->expected != 0;
}
