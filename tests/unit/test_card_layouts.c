/*
 * What holds for any list of cards, on any model. Arguments: how many seeds, and the first.
 * A failure prints its seed and its cards.
 */
#include <stdio.h>

#include "drivers/registry.h"
#include "tests/unit/card_rig.h"

#define MOST_CARDS 24
/* The shorter side of a button or a toggle. That is 5 mm or more on each model. */
#define FINGER_PIXELS(config) MAX((config)->width / 24, 26)

static unsigned int seed_count = 60;
static unsigned int first_seed = 1;
static unsigned int seed;
static uint64_t dice;
static struct buffer trial; /* the settings that are being tried */

static unsigned int roll(unsigned int sides)
{
	dice = dice * 6364136223846793005U + 1442695040888963407U;
	return (unsigned int)(dice >> 33) % sides;
}

#define PICK(...) \
	((const char *[]){ __VA_ARGS__ }[roll(ARRAY_SIZE(((const char *[]){ __VA_ARGS__ })))])

static const char *any_label(void)
{
	return PICK("A", "Lamp", "Living room floor lamp",
		    "WWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWWW", "Température du séjour à l’étage",
		    "Температура в гостиной", "客厅的灯和风扇的开关", "{value} %s {:d}",
		    "a b c d e f g h i j k l m n o p q r s t u v w x y z 1 2 3 4 5", "");
}

static void add_value_keys(const struct item_type *type)
{
	if (type->holds == HOLDS_SCALED && roll(2))
		buffer_add_text(&trial, PICK(", 'min': -40, 'max': 85", ", 'max': 1000000",
					     ", 'max': 1", ", 'min': 16, 'max': 24, 'step': 0.5",
					     ", 'max': 254", ", 'min': 0.3, 'max': 0.71"));
	if (type->id == ITEM_SELECT)
		buffer_add_text(&trial,
				PICK(", 'options': ['off']", ", 'options': [1, 2, 3, 4, 5, 6]",
				     ", 'options': ['off', 'a very long name for an option']"));
	if (type->holds == HOLDS_NOTHING || type->id == ITEM_BUTTON)
		return;
	buffer_add_text(&trial, PICK("", "", ", 'unit': '%'", ", 'unit': 'kWh/m²'",
				     ", 'show_value': false"));
	buffer_add_text(&trial, PICK("", ", 'source': 't'", ", 'stale_after': 60"));
	if (type->holds != HOLDS_BOOLEAN && type->id != ITEM_SELECT)
		buffer_add_text(&trial, PICK("", "", "", ", 'format': 'about {:,.2f} of them'"));
}

/* A WF57M does not say how large its pictures are. */
static bool needs_size(const struct item_type *type)
{
	return type->id == ITEM_PICTURE && strstr(buffer_text(&trial), "wf57m");
}

static void add_item(const struct item_type *type, unsigned int number)
{
	/* Some names are those that the layout would give to what it adds. */
	buffer_printf(&trial, "{'name': '%s%u%s', 'type': '%s'",
		      PICK("c", "c", "a_name_of_full_length"), number, PICK("", "", "_caption"),
		      type->name);
	if (roll(2))
		buffer_printf(&trial, ", 'label': '%s'", any_label());
	if (needs_size(type))
		buffer_add_text(&trial, ", 'width': 60, 'height': 40");
	add_value_keys(type);
	buffer_add_text(&trial, "}");
}

static const struct item_type *any_type(void)
{
	const struct item_type *type = item_type_get(roll(ITEM_TYPE_COUNT));

	return item_type_is_output(type) ? item_type_get(ITEM_TEXT) : type;
}

static void add_card(unsigned int *count)
{
	if (roll(4)) {
		add_item(any_type(), (*count)++);
		return;
	}
	buffer_printf(&trial, "{'label': '%s', 'row': [", any_label());
	for (unsigned int left = 1 + roll(MAX_ROW); left > 0; left--) {
		add_item(any_type(), (*count)++);
		buffer_add_text(&trial, ", ");
	}
	buffer_add_text(&trial, "]}");
}

/* Returns how many items it has. */
static unsigned int make_up_cards(const char *model)
{
	unsigned int count = 0;

	buffer_clear(&trial);
	buffer_add_text(&trial, model);
	if (strstr(model, "'can'") && !strstr(model, "4.3") && !roll(3))
		buffer_add_text(&trial, "'slots': 10, ");
	buffer_add_text(&trial, "'pages': [");
	for (unsigned int page = 0, pages = 1 + roll(3); page < pages; page++) {
		buffer_printf(&trial, "{%s", page == 1 ? "'name': 'page_1_2', " : "");
		if (roll(2))
			buffer_printf(&trial, "'label': '%s', ", any_label());
		buffer_add_text(&trial, "'cards': [");
		for (unsigned int left = roll(MOST_CARDS); left > 0; left--) {
			add_card(&count);
			buffer_add_text(&trial, ", ");
		}
		buffer_add_text(&trial, "]}, ");
	}
	buffer_add_text(&trial, "]");
	return count;
}

static unsigned int number_in(const char *name)
{
	return (unsigned int)strtoul(name + strcspn(name, "0123456789"), NULL, 10);
}

static size_t count_captions(const struct item *item)
{
	size_t count = 0;

	for (size_t i = 0; i < item->page->item_count; i++) {
		for (size_t j = 0; j < item->page->items[i].shown_count; j++)
			count += item->page->items[i].shows[j].item == item;
	}
	return count;
}

static bool has_button_for(const struct item *item)
{
	for (size_t i = 0; i < item->page->item_count; i++) {
		json_t *action = item->page->items[i].actions[TOUCH_PRESS];
		const char *edited = json_string_value(json_object_get(action, "edit"));

		if (json_object_get(json_object_get(action, "add"), item->name) ||
		    (edited && strcmp(edited, item->name) == 0))
			return true;
	}
	return false;
}

static void assert_each_card_once(const struct display_config *config, unsigned int count)
{
	const struct layout *layout = config->layout;
	struct canvas canvas = display_config_canvas(config);
	unsigned int next = 0;

	for (const struct item *item = layout->items; item < layout->items + layout->item_count;
	     item++) {
		struct rect box = item_extent(&canvas, item).box;
		bool is_pressed = item->type->id == ITEM_BUTTON || item->type->id == ITEM_TOGGLE;

		if (is_pressed && item->slot != NO_SLOT)
			assert_true(MIN(box.width, box.height) >= FINGER_PIXELS(config));
		if (item->internal)
			continue;
		assert_int_equal(number_in(item->name), next++);
		assert_int_equal(count_captions(item), item->is_shown);
		if (config->has_touch && item->type->touch != TOUCH_NEVER)
			assert_true(item->slot != NO_SLOT || has_button_for(item));
	}
	assert_int_equal(next, count);
}

static void assert_captions_fit(const struct rig *rig)
{
	const struct page *page = screen_page(rig->screen);
	struct canvas canvas = display_config_canvas(screen_config(rig->screen));

	for (const struct item *item = page->items; item < page->items + page->item_count; item++) {
		if (item->shows && !item->look.scroll)
			assert_true(item_text_width(&canvas, item, words_of(rig, item)) <=
				    item->look.width);
	}
}

static void assert_every_page_is_reached(struct rig *rig)
{
	const struct layout *layout = screen_layout(rig->screen);

	for (size_t i = 0; i < layout->page_count; i++) {
		assert_ptr_equal(screen_page(rig->screen), &layout->pages[i]);
		assert_captions_fit(rig);
		if (layout->page_count > 1 && screen_config(rig->screen)->has_touch)
			tap_words(rig, ">");
		else
			rig_wait(rig, SECONDS(5));
	}
	assert_ptr_equal(screen_page(rig->screen), layout->pages);
}

/* As a user who goes on by hand would. */
static void assert_expansion_passes_check(const struct display_config *config)
{
	json_t *display = json_copy(config->json);
	json_auto_t *file = json_pack("{s{so}}", "displays", "hall", display);
	struct error error;

	json_object_update(display, config->layout->expanded);

	struct config *plain = config_from_json(&builtin_registry, file, &error);

	if (!plain)
		fail_msg("%s", error.text);
	config_free(plain);
	assert_string_equal(buffer_text(&rig_log), "");
}

static void try_cards(const char *model)
{
	unsigned int count = make_up_cards(model);
	struct rig *rig = rig_new(buffer_text(&trial));
	const struct display_config *config = screen_config(rig->screen);
	const struct layout *layout = config->layout;

	assert_string_equal(buffer_text(&rig_log), "");
	assert_expansion_passes_check(config);
	assert_each_card_once(config, count);
	for (size_t i = 0; i < layout->page_count; i++)
		assert_tidy(config, &layout->pages[i], config->slots);
	for (size_t i = 0; i < layout->item_count; i++) {
		const struct item *item = &layout->items[i];
		const char *value = PICK("1", "-12345.678", "0.00012", "unavailable", any_label());

		if (!item->internal)
			(item->source.topic ? rig_feed : rig_set)(rig, item->name, value);
	}
	assert_every_page_is_reached(rig);
	rig_free(rig);
}

static void test_any_cards_on_any_model(void **state UNUSED)
{
	for (seed = first_seed; seed < first_seed + seed_count; seed++) {
		dice = seed;
		for (size_t i = 0; i < ARRAY_SIZE(every_model); i++)
			try_cards(every_model[i]);
	}
	buffer_clear(&trial);
}

static bool is_alike(const struct page *a, const struct page *b)
{
	struct page pair[] = { *a, *b };

	return layout_has_like_pages(&(struct layout){ .pages = pair, .page_count = 2 });
}

/* The last page may have fewer cards, unless they are only texts. */
static void try_like_cards(const char *model, const struct item_type *type)
{
	buffer_clear(&trial);
	buffer_printf(&trial, "%s'pages': [{'cards': [", model);
	for (unsigned int i = 0; i < 70; i++)
		buffer_printf(&trial, "{'name': 'c%u', 'type': '%s', 'label': '%s'%s}, ", i,
			      type->name, any_label(),
			      type->id == ITEM_SELECT ? ", 'options': ['a', 'b']" : "");
	buffer_add_text(&trial, "]}]");

	struct rig *rig = rig_new(buffer_text(&trial));
	const struct layout *layout = screen_layout(rig->screen);

	assert_true(layout->page_count > 2);
	for (size_t i = 1; i < layout->page_count - (type->id != ITEM_TEXT); i++)
		assert_true(is_alike(layout->pages, &layout->pages[i]));
	rig_free(rig);
}

static void test_pages_of_like_cards_share_their_geometry(void **state UNUSED)
{
	for (size_t i = 0; i < ARRAY_SIZE(every_model) && strstr(every_model[i], "'can'"); i++) {
		for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
			if (id != ITEM_GRAPH && !item_type_is_output(item_type_get(id)))
				try_like_cards(every_model[i], item_type_get(id));
		}
	}
	buffer_clear(&trial);
}

static int tell_what_failed(void **state UNUSED)
{
	if (trial.length > 0)
		fprintf(stderr, "seed %u: %s\n", seed, buffer_text(&trial));
	buffer_release(&trial);
	return 0;
}

int main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_teardown(test_any_cards_on_any_model, tell_what_failed),
		cmocka_unit_test_teardown(test_pages_of_like_cards_share_their_geometry,
					  tell_what_failed),
	};

	if (argc > 1)
		seed_count = (unsigned int)strtoul(argv[1], NULL, 10);
	if (argc > 2)
		first_seed = (unsigned int)strtoul(argv[2], NULL, 10);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
