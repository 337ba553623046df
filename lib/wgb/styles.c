/* A project's boxes, fonts and ranges, as a display's "styles". */
#include "util/limits.h"
#include "util/log.h"
#include "wgb/internal.h"

/* The largest size that "styles" takes. */

/* Where "propertySetting" has the attributes of a type's styles. */
struct attribute_keys {
	const char *list;
	const char *min; /* NULL if the type has no range */
	const char *max;
	const char *range_in; /* the member that has those two, if not the attribute itself */
};

static const struct attribute_keys attribute_keys[ITEM_TYPE_COUNT] = {
	[ITEM_GAUGE] = { "GaugeAttribute", "MinValue", "MaxValue", NULL },
	[ITEM_BUTTON] = { .list = "ButtonAttribute" },
	[ITEM_TOGGLE] = { .list = "ToggleButtonAttribute" },
	[ITEM_VSLIDER] = { "VerticalSliderAttribute", "ValueMin", "ValueMax", NULL },
	[ITEM_SLIDER] = { "HorizontalSliderAttribute", "ValueMin", "ValueMax", NULL },
	[ITEM_CHECKBOX] = { .list = "CheckButtonAttribute" },
	[ITEM_THERMOMETER] = { "TemperatureAttribute", "MinValue", "MaxValue", NULL },
	[ITEM_BATTERY] = { "BatteryAttribute", "InMinValue", "InMaxValue", NULL },
	[ITEM_GRAPH] = { "GraphAttribute", "ValueRangeMin", "ValueRangeMax", "GraphLine" },
	[ITEM_INDICATOR] = { .list = "IndicatorAttribute" },
	[ITEM_RING] = { "CircleProgressAttribute", "RangeMin", "RangeMax", "CircleProgress" },
	[ITEM_PROGRESS] = { "ImageProgressAttribute", "MinValue", "MaxValue", NULL },
	[ITEM_BUTTON_GROUP] = { .list = "GroupButtonAttribute" },
	[ITEM_ANIMATION] = { .list = "AnimationAttribute" },
	[ITEM_NUMBER] = { .list = "NumberAttribute" },
	[ITEM_TEXT] = { .list = "TextAttribute" },
	[ITEM_CUSTOM] = { .list = "CustomizeAttribute" },
	[ITEM_CLOCK] = { .list = "DigitalClockAttribute" },
	[ITEM_MULTISTATE] = { .list = "MultiStateAttribute" },
};

struct box {
	int width; /* both 0 where unknown */
	int height;
};

static const json_t *setting(const json_t *project, const char *key)
{
	return key ? json_object_get(json_object_get(project, "propertySetting"), key) : NULL;
}

static const json_t *attributes_of(const json_t *project, const struct item_type *type)
{
	return setting(project, attribute_keys[type->id].list);
}

static const json_t *pictures_of(const json_t *project, const struct item_type *type)
{
	const json_t *resources = json_object_get(project, "resourceBuilderFormat");
	size_t i;
	json_t *set;
	int code;

	json_array_foreach(json_object_get(resources, "customImageSettings"), i, set) {
		if (field_int(set, "objectType", (int)type->widget, (int)type->widget, &code))
			return json_object_get(set, "styleImageData");
	}
	return NULL;
}

struct range wgb_range(const json_t *project, const struct item_type *type, int style)
{
	const struct attribute_keys *keys = &attribute_keys[type->id];
	const json_t *owner = json_array_get(attributes_of(project, type), (size_t)style);
	struct range range = { RANGE_ABSENT, 0, type->highest };
	int min;
	int max;

	if (keys->range_in)
		owner = json_object_get(owner, keys->range_in);
	if (!keys->min || !json_is_number(json_object_get(owner, keys->min)) ||
	    !json_is_number(json_object_get(owner, keys->max)))
		return range;
	if (field_int(owner, keys->min, INT16_MIN, UINT16_MAX, &min) &&
	    field_int(owner, keys->max, min + 1, UINT16_MAX, &max))
		return (struct range){ min < 0 ? RANGE_NEGATIVE : RANGE_USABLE, min, max };
	range.kind = RANGE_INVALID;
	return range;
}

/* The usual range is only spelt out to override another one in the model's table. */
static void add_range(json_t *style, struct range range, const struct item_type *type,
		      const struct style *built_in)
{
	if (range.kind == RANGE_ABSENT)
		return;
	if (range.kind != RANGE_USABLE) {
		range.min = 0;
		range.max = type->highest;
	}
	if (range.min != 0 || range.max != type->highest || built_in->high)
		json_object_set_new(style, "range", json_pack("[ii]", range.min, range.max));
}

/* The smallest box that each of a style's pictures fits in. Their sizes are like "45,45". */
static struct box box_of_pictures(const json_t *pictures)
{
	struct box box = { 0 };
	size_t i;
	json_t *size;

	json_array_foreach(json_object_get(pictures, "imageSizes"), i, size) {
		char *end;
		long width = strtol(json_is_string(size) ? json_string_value(size) : "", &end, 10);
		long height = *end == ',' ? strtol(end + 1, &end, 10) : 0;

		if (*end || MIN(width, height) < 1 || MAX(width, height) > MAX_SIDE)
			continue;
		box.width = MAX(box.width, (int)width);
		box.height = MAX(box.height, (int)height);
	}
	return box;
}

static void add_box(json_t *style, const struct item_type *type, const json_t *attribute,
		    const json_t *pictures)
{
	struct box box = box_of_pictures(pictures);

	/* GUI Builder leaves a multistate's box at 70x70, whatever pictures it is given. */
	if (type->id != ITEM_MULTISTATE || !box.width) {
		field_int(attribute, "Width", 1, MAX_SIDE, &box.width);
		field_int(attribute, "Height", 1, MAX_SIDE, &box.height);
	}
	if (box.width)
		set_int(style, "width", box.width);
	if (box.height)
		set_int(style, "height", box.height);
}

/* The font, of the stock ones or the user's own, that has the same `key` as `text`. */
static const json_t *find_font(const json_t *project, const json_t *text, const char *key)
{
	static const char *const lists[] = { "FontInfoAttribute", "CustomFontInfoAttribute" };
	const json_t *wanted = json_object_get(text, key);
	size_t i;
	json_t *font;

	if (!json_string_length(wanted) && !json_is_number(wanted))
		return NULL;
	for (size_t list = 0; list < ARRAY_SIZE(lists); list++) {
		json_array_foreach(setting(project, lists[list]), i, font) {
			if (json_equal(json_object_get(font, key), wanted))
				return font;
		}
	}
	return NULL;
}

static void add_font(json_t *style, const json_t *project, const json_t *text)
{
	const json_t *font = find_font(project, text, "FontName");
	const json_t *color = json_object_get(text, "FontColor");
	int size;
	int red;
	int green;
	int blue;

	if (!font)
		font = find_font(project, text, "FontIndex");
	if (field_int(font, "FontSize", 1, MAX_SIDE, &size))
		set_int(style, "size", size);
	if (field_int(color, "ColorR", 0, UINT8_MAX, &red) &&
	    field_int(color, "ColorG", 0, UINT8_MAX, &green) &&
	    field_int(color, "ColorB", 0, UINT8_MAX, &blue))
		json_object_set_new(style, "color",
				    json_sprintf("#%02X%02X%02X", red, green, blue));
}

/* Left is only spelt out to override the model's table. */
static void add_alignment(json_t *style, const json_t *text, const struct style *built_in)
{
	static const char *const names[] = { "left", "center", "right" };
	int number;

	if (field_int(text, "Alignment", 0, ARRAY_SIZE(names) - 1, &number) &&
	    (number != 0 || built_in->align != ALIGN_LEFT))
		json_object_set_new(style, "align", json_string(names[number]));
}

/* A clock has a font for each of its parts. Its time stands for it, unless that is hidden. */
static const json_t *text_of_clock(const json_t *clock)
{
	const json_t *time = json_object_get(clock, "TextTime");
	int visible = 1;

	field_int(time, "Visible", 0, 1, &visible);
	return visible ? time : json_object_get(clock, "TextDate");
}

static json_t *import_style(const json_t *project, const struct panel_model *model,
			    const struct item_type *type, int number)
{
	const json_t *attribute = json_array_get(attributes_of(project, type), (size_t)number);
	struct style built_in = style_get(model->styles, type, number);
	json_t *style = json_object();

	add_box(style, type, attribute, json_array_get(pictures_of(project, type), (size_t)number));
	if (item_type_is_written(type)) {
		const json_t *text = type->id == ITEM_CLOCK ? text_of_clock(attribute) : attribute;

		add_font(style, project, text);
		add_alignment(style, text, &built_in);
	}
	add_range(style, wgb_range(project, type, number), type, &built_in);
	return style;
}

/* A style of which the project says nothing stays as {}, to keep the numbers of those after it. */
static json_t *import_list(const json_t *project, const struct panel_model *model,
			   const struct item_type *type)
{
	size_t count = MAX(json_array_size(attributes_of(project, type)),
			   json_array_size(pictures_of(project, type)));
	json_t *list = json_array();

	if (count > MAX_STYLES) {
		log_warning("left out the styles of %s beyond the limit of %d", type->name,
			    MAX_STYLES);
		count = MAX_STYLES;
	}
	for (size_t i = 0; i < count; i++)
		json_array_append_new(list, import_style(project, model, type, (int)i));
	while (count > 0 && json_object_size(json_array_get(list, count - 1)) == 0)
		json_array_remove(list, --count);
	return list;
}

void wgb_add_styles(json_t *display, const json_t *project, const struct panel_model *model)
{
	const char *button = item_type_get(ITEM_BUTTON)->name;
	const char *toggle = item_type_get(ITEM_TOGGLE)->name;
	json_auto_t *styles = json_object();

	for (enum item_type_id id = 0; id < ITEM_TYPE_COUNT; id++) {
		const struct item_type *type = item_type_get(id);
		json_auto_t *list =
			type->widget != WIDGET_NONE ? import_list(project, model, type) : NULL;

		if (json_array_size(list) > 0)
			json_object_set(styles, type->name, list);
	}
	/* In a configuration, "button" stands for a missing "toggle". */
	if (json_equal(json_object_get(styles, button), json_object_get(styles, toggle)))
		json_object_del(styles, toggle);
	if (json_object_size(styles) > 0)
		json_object_set(display, "styles", styles);
}
