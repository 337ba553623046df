#include "screen/gallery_plan.h"

#include "util/suggest.h"
#include "util/words.h"

/* How many to show of a model whose backgrounds nobody has counted. */
#define GUESSED_BACKGROUNDS 4

/* A data sheet may count more styles than the table has sizes for. */
static int known_count(const struct display_config *config, const struct item_type *type)
{
	const struct panel_model *model = config->model;

	if (type)
		return MAX((int)style_count(&config->styles, type), model->listed_styles[type->id]);
	return model->listed_backgrounds ? model->listed_backgrounds : GUESSED_BACKGROUNDS;
}

static void add_pages(const struct display_config *config, const struct gallery_request *request,
		      const struct item_type *type, struct gallery_plan *plan)
{
	int background = request->background >= 0 ? request->background : config->theme.background;
	int last = request->last >= 0 ? request->last : known_count(config, type) - 1;

	/* What is asked for by name is shown, though it is not known to exist. */
	if (*request->type)
		last = MAX(last, request->first);
	for (int next = request->first; next <= last;) {
		struct gallery_page page = { type, next, last - next + 1,
					     type ? background : next };

		page.count = type ? gallery_page_capacity(config, &page) : 1;
		plan->pages = xrealloc(plan->pages, plan->count + 1, sizeof(page));
		plan->pages[plan->count++] = page;
		next += page.count;
	}
}

static bool refuse_type(const char *name, struct error *error)
{
	struct suggestion suggestion = { .typed = name };

	suggestion_consider(&suggestion, GALLERY_BACKGROUNDS);
	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		if (item_type_get(id)->widget != WIDGET_NONE)
			suggestion_consider(&suggestion, item_type_get(id)->name);
	}
	return error_set(error, ERROR_INVALID_VALUE, "a Smart Display has no type \"%.64s\"%s",
			 name, suggestion_print(&suggestion).text);
}

static bool check_request(const struct display_config *config,
			  const struct gallery_request *request, struct error *error)
{
	const struct item_type *type = item_type_by_name(request->type);
	const char *model = config->model->name;

	if (!config->model->styles)
		return error_set(error, ERROR_NOT_SUPPORTED,
				 "the gallery is for Smart Displays, and %s is %s %s", config->name,
				 article(model), model);
	if (*request->type && !word_is(request->type, GALLERY_BACKGROUNDS) &&
	    !(type && model_allows_type(config->model, type)))
		return refuse_type(request->type, error);
	if (request->first < 0 || MIN(request->last, request->background) < -1 ||
	    MAX(request->first, MAX(request->last, request->background)) > GALLERY_HIGHEST)
		return error_set(error, ERROR_INVALID_VALUE,
				 "styles and backgrounds are numbered from 0 to %d",
				 GALLERY_HIGHEST);
	return request->last < 0 || request->first <= request->last ||
	       error_set(error, ERROR_INVALID_VALUE, "the first number, %d, is above the last, %d",
			 request->first, request->last);
}

bool gallery_plan_make(const struct display_config *config, const struct gallery_request *request,
		       struct gallery_plan *plan, struct error *error)
{
	*plan = (struct gallery_plan){ 0 };
	if (!check_request(config, request, error))
		return false;
	add_pages(config, request, item_type_by_name(request->type), plan);
	for (enum item_type_id id = 0; !*request->type && id < ITEM_TYPE_COUNT; id++) {
		if (known_count(config, item_type_get(id)) > 0)
			add_pages(config, request, item_type_get(id), plan);
	}
	return plan->count > 0 || error_set(error, ERROR_INVALID_VALUE,
					    "nothing is known to have the number %d; name a type, "
					    "or the last number too",
					    request->first);
}

json_t *gallery_describe_style(const struct style_table *table, const struct item_type *type,
			       int number)
{
	static const char *const origins[] = {
		[STYLE_ESTIMATED] = "estimated",
		[STYLE_KNOWN] = "known",
		[STYLE_CONFIGURED] = "configured",
	};
	struct style style = style_get(table, type, number);
	json_t *facts = json_pack("{ss si}", "type", type->name, "style", number);

	/* The table's answer for such a style is only good enough to lay out by. */
	if ((size_t)number >= style_count(table, type)) {
		json_object_set_new(facts, "origin", json_string("unknown"));
		return facts;
	}
	json_object_set_new(facts, "origin", json_string(origins[style.origin]));
	if (style.width) {
		json_object_set_new(facts, "width", json_integer(style.width));
		json_object_set_new(facts, "height", json_integer(style.height));
	}
	if (item_type_is_written(type))
		json_object_set_new(facts, "size", json_integer(style.size));
	if (style.color != NO_COLOR)
		json_object_set_new(facts, "color",
				    json_sprintf("#%06X", (unsigned int)style.color));
	if (style.low != style.high) {
		json_object_set_new(facts, "low", json_integer(style.low));
		json_object_set_new(facts, "high", json_integer(style.high));
	}
	return facts;
}

static json_t *describe_sample(const struct display_config *config, const struct item_type *type,
			       int number)
{
	json_t *facts = type ? gallery_describe_style(&config->styles, type, number)
			     : json_pack("{ss si}", "type", GALLERY_BACKGROUNDS, "style", number);
	int themed = type ? config->theme.styles[type->id] : config->theme.background;

	json_object_set_new(facts, "in_theme", json_boolean(number == themed));
	return facts;
}

json_t *gallery_plan_describe(const struct display_config *config, const struct gallery_plan *plan)
{
	json_t *samples = json_array();

	for (size_t i = 0; i < plan->count; i++) {
		const struct gallery_page *page = &plan->pages[i];

		for (int number = page->first; number < page->first + page->count; number++) {
			json_t *facts = describe_sample(config, page->type, number);

			json_object_set_new(facts, "page", json_integer((json_int_t)i));
			json_array_append_new(samples, facts);
		}
	}
	return samples;
}
